// Misbehaving functions are tried in apps/shimtest, which has them.
import { root, startNode } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { BUNDLE, warningsFromCheck } from "../../../test/serve.ts";

const example = (name) => ["--", process.execPath, `examples/${name}/function.mjs`];

test.each(["javascript", "chat"])("the %s example passes", async (name) => {
  expect(await warningsFromCheck(...example(name))).toEqual([]);
});

test.each([
  [
    ["--response", "1", "--answer", "no number"],
    1,
    /FAULT +eval +the answer and rtol must be numbers[\s\S]*Requests would fail/,
  ],
  [["--response", "1", "--answer", "1"], 0, /ok +eval +marked the sample correct/],
  [["--response", "1"], 2, /the sample is no request.*answer/],
])("with the sample %j it exits with %i", async (sample, status, said) => {
  const ended = await startNode([BUNDLE, "check", ...sample, ...example("javascript")], { cwd: root }).ended;
  expect([ended.status, ended.stdout + ended.stderr]).toEqual([status, expect.stringMatching(said)]);
});
