import { join } from "node:path";
import { root, startNode } from "@shimmy/tooling/testing";
import { Compile } from "typebox/schema";
import { expect, test } from "vitest";
import { Exchange } from "../test/earlier-typebox.ts";

test("an SDK on @sinclair/typebox gets exact static types from the schemas that it embeds", async () => {
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  const { ended } = startNode([tsc, "--project", join(import.meta.dirname, "../test")]);
  expect(await ended).toMatchObject({ status: 0, stdout: "" });
});

test.each([
  [{ response: 0, answer: "" }, { is_correct: true, more: 1 }, true],
  [{ response: null, answer: "" }, { is_correct: true }, false],
  [{ response: 0, answer: "", more: 1 }, { is_correct: true }, false],
  [{ response: 0, answer: "" }, { is_correct: 1 }, false],
])("embedded there, the schemas judge %j and %j as %j", (request, result, valid) => {
  const published = JSON.parse(JSON.stringify(Exchange));
  expect(Compile(published).Check({ request, results: [result] })).toBe(valid);
});
