import { expect, test } from "vitest";
import { createFolderWith, runShimmy } from "../../../test/handlers.ts";

/** Checks a file-interface function whose mark is a JavaScript expression over `call`, the request file. */
function check(isCorrect, ...flags) {
  const source = `const fs = require("fs");
const [input, output] = process.argv.slice(-2);
const call = JSON.parse(fs.readFileSync(input));
fs.writeFileSync(output, JSON.stringify({ result: { is_correct: ${isCorrect} } }));`;
  const cwd = createFolderWith({ "main.cjs": source });
  return runShimmy(cwd, "check", "-i", "file", ...flags, "--", process.execPath, "main.cjs");
}

test.each([
  ["call.response.trim() === call.answer", "nested", "flat"],
  ["call.params.response.trim() === call.params.answer", "flat", "nested"],
  // With the wrong format, this function does not fail. It marks every response as correct.
  ["call.response === call.answer", "nested", "flat"],
])("if the mark is %s and the format is %s, check names the format %s", async (isCorrect, given, needed) => {
  const { status, stdout } = await check(isCorrect, "--message-format", given);
  expect([status, stdout]).toEqual([1, expect.stringContaining(`Set --message-format ${needed}`)]);
});

test("a function that fails with both formats gets no advice about the format", async () => {
  const { stdout } = await check("call.missing.field");
  expect(stdout).toContain("exited with status 1");
  expect(stdout).not.toContain("--message-format");
});
