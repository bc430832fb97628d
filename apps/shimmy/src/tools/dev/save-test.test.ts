import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createFolderWith } from "../../../test/handlers.ts";
import { readTestFile } from "../test/test-file.ts";
import { saveTest } from "./save-test.ts";

// The é makes the file's bytes differ between UTF-8 and Windows-1252.
const EXISTING_TESTS = `# Café
title: Mine
tests:
- response: a # Keep this.
  answer: a
  expected_result: {is_correct: true}`;

/** Returns the path of a test file in a new folder. If `content` is undefined, the file is not created. */
const testFileWith = (content) =>
  join(createFolderWith(content === undefined ? {} : { "eval_tests.yaml": content }), "eval_tests.yaml");
const save = (file, request, result = { is_correct: false }) =>
  saveTest(file, Buffer.from(JSON.stringify({ request, result })));
/** Returns the file's tests, ignoring warnings. Each value in `inputs` and `expected.fields` is JSON text. */
const read = (file) => readTestFile(file, () => {});

test("a saved test reads back with the same request and expected result", async () => {
  const file = testFileWith(undefined);
  // YAML would misread or alter these values if they were written without quoting, escaping or conversion.
  const response = JSON.stringify('yes\n---\n# "\\frac \u0085\u2028 😀');
  const params = '{"no":[2.0,1e3,12345678901234567890,null,"1.5"]}';
  save(file, `{"response":${response},"answer":"007","params":${params}}`, {
    is_correct: true,
    matched_case: 0,
  });
  expect(await read(file)).toMatchObject([
    {
      // YAML 1.1 would read 1e3 as a string, so that number is saved as 1.0e+3.
      inputs: { response, answer: '"007"', params: params.replace("1e3", "1.0e+3") },
      expected: { fields: { is_correct: "true", matched_case: "0" } },
    },
  ]);
});

test.each([
  ["no final line break", Buffer.from(EXISTING_TESTS)],
  ["CRLF line endings", Buffer.from(`${EXISTING_TESTS}\n`.replaceAll("\n", "\r\n"))],
  ["UTF-16 encoding", Buffer.from(`\ufeff${EXISTING_TESTS}\n`, "utf16le")],
  ["Windows-1252 encoding", Buffer.from(`${EXISTING_TESTS}\n`, "latin1")],
  ["an empty last YAML document", Buffer.from(`${EXISTING_TESTS}\n---\n`)],
])("saving to a file with %s appends the tests and keeps the existing bytes", async (_, original) => {
  const file = testFileWith(original);
  for (const response of ["é", "π"]) save(file, JSON.stringify({ response, answer: "a" }));
  expect(readFileSync(file).subarray(0, original.length)).toEqual(original);
  expect((await read(file)).map(({ group, inputs }) => [group, inputs.response])).toEqual([
    ["Mine", '"a"'],
    ["Saved from the playground", '"é"'],
    ["Saved from the playground", '"π"'],
  ]);
});

test("the same test is not saved twice", () => {
  const file = testFileWith(EXISTING_TESTS);
  expect(save(file, '{"response":"a","answer":"a"}', { is_correct: true })).toMatch(/already in .* line 4/);
  expect(readFileSync(file, "utf8")).toBe(EXISTING_TESTS);
});

test.each([
  ["the file is not valid YAML", "tests: [", '{"response":1,"answer":1}', "not valid YAML"],
  ["the request has no answer", EXISTING_TESTS, '{"response":1}', "request validation error"],
  ["there is no request", EXISTING_TESTS, undefined, "needs a request"],
])("saving fails and leaves the file unchanged if %s", (_, content, request, message) => {
  const file = testFileWith(content);
  expect(() => save(file, request)).toThrow(message);
  expect(readFileSync(file, "utf8")).toBe(content);
});

test.skipIf(process.platform === "win32")("saving does not follow a symbolic link", () => {
  const file = testFileWith(undefined);
  symlinkSync(`${file}.other`, file);
  expect(() => save(file, '{"response":1,"answer":1}')).toThrow("not a regular file");
  expect(existsSync(`${file}.other`)).toBe(false);
});

test.each([
  [false, 1 / 3, "0.3333333333333333"],
  [false, 1e-7, "1.0e-7"],
  [false, 0, "0"],
  [false, null, undefined],
  [false, 50, undefined],
  [true, 0.5, undefined],
])("if is_correct is %j, the credit %j is saved as %j", async (is_correct, partial_credit, expected) => {
  const file = testFileWith(undefined);
  save(file, '{"response":1,"answer":2}', { is_correct, partial_credit });
  const [saved] = await read(file);
  expect(saved.expected.fields.partial_credit).toBe(expected);
});
