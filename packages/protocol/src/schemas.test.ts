import { join } from "node:path";
import { root, startNode } from "@shimmy/tooling/testing";
import { Compile } from "typebox/schema";
import { expect, test } from "vitest";
import { SdkSchema } from "../test/sinclair-typebox.ts";

test("the package's types compile in an SDK, in a CommonJS program and in a @sinclair/typebox schema", async () => {
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  const { ended } = startNode([tsc, "--project", join(import.meta.dirname, "../test")]);
  expect(await ended).toMatchObject({ status: 0, stdout: "" });
});

// A result may have extra fields, but a request may not.
test.each([
  [{ response: 0, answer: "" }, { is_correct: true, more: 1 }, true],
  [{ response: null, answer: "" }, { is_correct: true }, false],
  [{ response: 0, answer: "", more: 1 }, { is_correct: true }, false],
  [{ response: 0, answer: "" }, { is_correct: 1 }, false],
])(
  "a @sinclair/typebox schema that embeds shimmy's schemas checks request %j and result %j (valid: %j)",
  (request, result, valid) => {
    // The JSON round trip removes @sinclair/typebox's symbol keys, which leaves plain JSON Schema.
    const plainSchema = JSON.parse(JSON.stringify(SdkSchema));
    expect(Compile(plainSchema).Check({ request, results: [result] })).toBe(valid);
  },
);
