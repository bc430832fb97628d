import { join } from "node:path";
import { expect, test } from "vitest";
import { createFolderWith } from "../../test/handlers.ts";
import { settingsOf } from "../../test/settings.ts";
import { functionSpec } from "./function-spec.ts";
import { loadWarmUpCalls } from "./warm-up.ts";

const EVALUATION = '{"response": "x", "answer": "y"}';
const PREVIEW = '{"response": "x"}';

/** Loads a warm-up file that has this content, with no schema for the params. */
function load(content, ...flags) {
  const file = join(createFolderWith({ "warmup.jsonl": content }), "warmup.jsonl");
  return loadWarmUpCalls(file, functionSpec(settingsOf(flags)), undefined);
}

test.each([
  ["UTF-8", `${EVALUATION}\n${PREVIEW}`],
  ["UTF-16 with CRLF and empty lines", Buffer.from(`\ufeff${EVALUATION}\r\n\r\n${PREVIEW}\r\n`, "utf16le")],
])(
  "a request becomes an eval call if it has an answer, and a preview call otherwise (%s)",
  async (_, content) => {
    expect((await load(content)).map(({ method }) => method)).toEqual(["eval", "preview"]);
  },
);

test("with --allow-null-answer, a null answer makes an eval call, and no answer still makes a preview", async () => {
  const calls = await load(`{"response": "x", "answer": null}\n${PREVIEW}`, "--allow-null-answer");
  expect(calls.map(({ method }) => method)).toEqual(["eval", "preview"]);
});

test.each([
  ['{"response": "x", "answer": null}', /answer must not be null .*--allow-null-answer/],
  ['{"response": "x", "anwser": "y"}', /anwser is not allowed/],
  ['{"response": "x",}', /not valid JSON/],
])("the invalid request %s is rejected with its line number and the reason", async (request, reason) => {
  const loading = load(`${EVALUATION}\n${request}\n`);
  await expect(loading).rejects.toThrow("line 2 of");
  await expect(loading).rejects.toThrow(reason);
});
