import * as fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOf, errorOf, resultOf } from "../test/helpers.ts";
import { jsonText, notNullText } from "../test/json-arbitraries.ts";
import { chunksToString, crashError, parseReply } from "./internal.ts";

const RESULT = '{"is_correct":true}';
const DEFAULT_MESSAGE = "the evaluation function reported an error";
/**
 * Parses a reply to `eval`, and returns its result as text. `replyFields` may have the `id` of the call, or
 * the `failure` (exit status) of the function's process.
 */
const readResult = (text, replyFields = {}) =>
  chunksToString([parseReply("eval", { bytes: bytesOf(text), ...replyFields }).text]);

test("a result keeps its exact JSON text apart from whitespace, including its extra fields", async () => {
  await fc.assert(
    fc.property(notNullText, jsonText, (preview, more) => {
      const { text } = resultOf(`{ "more": ${more.spaced}, "preview": ${preview.spaced} }`, "preview");
      expect(chunksToString([text])).toBe(`{"more":${more.compact},"preview":${preview.compact}}`);
    }),
  );
});

test.each([
  `{"jsonrpc":"2.0","id":7,"result":${RESULT}}`,
  `{"result":${RESULT},"error":null,"id":7}`,
  `{"id":"7","result":${RESULT}}`,
  `{"id":7.0,"result":${RESULT}}`,
  // The older reply format, which is not JSON-RPC, has `$id` in place of `id`.
  `{"$id":7,"command":"eval","result":${RESULT}}`,
  `{"command":"eval","result":${RESULT}}\r\n`,
  `\ufeff{"result":${RESULT}}`,
])("%j is accepted as a successful reply to the call with id 7", (text) => {
  expect(readResult(text, { id: 7 })).toBe(RESULT);
});

test("a reply may be encoded as UTF-16", () => {
  const bytes = Buffer.from('\ufeff{"result":{"preview":"é"}}', "utf16le");
  expect(chunksToString([parseReply("preview", { bytes }).text])).toBe('{"preview":"é"}');
});

test("a result may contain the most deeply nested student response that a request allows", () => {
  // A request may be nested 512 levels deep, and the request object is the first level. That leaves 511.
  const result = `{"is_correct":true,"feedback":{"got":${"[".repeat(511)}${"]".repeat(511)}}}`;
  expect(readResult(`{"result":${result}}`)).toBe(result);
});

test.each([
  ['{"id":7,"error":{"code":-32000,"message":"no","data":[1]}}', "no", { code: -32000, data: [1] }],
  ['{"id":null,"error":{"code":-32700,"message":"Parse error"}}', "Parse error", { code: -32700 }],
  ['{"error":"no"}', "no", {}],
  ['{"error":{"message":"no"}}', "no", {}],
  ['{"error":{"message":"no","error_thrown":"Error()"}}', "no", { error_thrown: "Error()" }],
  ['{"error":{"message":{"why":1}}}', '{"why":1}', {}],
  ['{"error":["no"]}', '["no"]', {}],
  ['{"error":{"message":null,"code":1}}', DEFAULT_MESSAGE, { code: 1 }],
  ['{"error":""}', DEFAULT_MESSAGE, {}],
  [`{"result":${RESULT},"error":"no"}`, "no", {}],
])("the error reply %s becomes a FUNCTION_ERROR", (text, message, thrown) => {
  expect(errorOf(() => readResult(text, { id: 7 }))).toEqual({
    code: "FUNCTION_ERROR",
    message,
    error_thrown: thrown,
  });
});

test("a large integer in an error's data is not rounded", () => {
  expect(() => readResult('{"error":{"data":9007199254740993}}')).toThrow(
    expect.toSatisfy((error) => chunksToString(error.toBody()).includes('{"data":9007199254740993}')),
  );
});

test("a long error message is truncated", () => {
  expect(errorOf(() => readResult(`{"error":"${"x".repeat(100_000)}"}`)).message).toHaveLength(16_384);
});

test.each([
  ["", "it is empty"],
  ["Traceback: the answer is 42", "is not valid JSON: expected a value but found 'T' at line 1, column 1"],
  ['{"result":{"score":NaN}}', "found NaN"],
  ['{"result":{"score":Infinity}}', "found Infinity"],
  ['{"result":{"score":-Infinity}}', "found Infinity"],
  [RESULT, 'is not an object with a "result" or an "error"'],
  ['{"error":null}', 'is not an object with a "result" or an "error"'],
  [`[{"result":${RESULT}}]`, 'is not an object with a "result" or an "error"'],
  [`{"id":8,"result":${RESULT}}`, "has the id of another call"],
  [`{"$id":8,"result":${RESULT}}`, "has the id of another call"],
  [`{"id":[7],"result":${RESULT}}`, "has the id of another call"],
])("%j is rejected as a reply to the call with id 7", (text, message) => {
  expect(errorOf(() => readResult(text, { id: 7 }))).toEqual({
    code: "INVALID_RESULT",
    message: expect.stringContaining(message),
  });
});

test.each([
  ["eval", "{}", { is_correct: ["is required"] }],
  ["eval", '{"is_correct":"true"}', { is_correct: ["must be boolean"] }],
  ["eval", '{"is_correct":true,"is_correct":1}', { is_correct: ["must be boolean"] }],
  ["eval", '{"is_correct":true,"feedback":1}', { feedback: [expect.stringContaining("string")] }],
  ["eval", "null", { "(root)": ["must be object"] }],
  ["preview", "{}", { preview: ["is required"] }],
  ["preview", '{"preview":null}', { preview: ["must not be null"] }],
  [
    "healthcheck",
    '{"tests_passed":1,"successes":[],"failures":{}}',
    { tests_passed: ["must be boolean"], failures: ["must be array"], errors: ["is required"] },
  ],
])("the %s result %s is rejected with a message for each field", (command, result, fields) => {
  expect(errorOf(() => resultOf(result, command))).toEqual({
    code: "INVALID_RESULT",
    message: "response validation error",
    fields,
  });
});

test.each([
  ...['""', "{}", "[]", "null"].map((feedback) => ["eval", `{"is_correct":false,"feedback":${feedback}}`]),
  ["healthcheck", '{"tests_passed":true,"successes":[{}],"failures":[],"errors":[]}'],
])("the %s result %s is valid", (command, result) => {
  expect(chunksToString([resultOf(result, command).text])).toBe(result);
});

test.each([
  ['{"error":"no"}', "FUNCTION_ERROR", "no"],
  [`{"result":${RESULT}}`, "FUNCTION_CRASHED", "exited with status 1"],
  ['{"resu', "FUNCTION_CRASHED", "exited with status 1"],
  ["", "FUNCTION_CRASHED", "exited with status 1"],
])("a process that writes %j and then exits with status 1 causes a %s error", (text, code, message) => {
  expect(errorOf(() => readResult(text, { failure: { exit_code: 1 } }))).toEqual({
    code,
    message: expect.stringContaining(message),
    error_thrown: { exit_code: 1 },
  });
});

test.each([
  [{ signal: "SIGKILL" }, "was killed by SIGKILL (out of memory?)"],
  [{ signal: "SIGSEGV" }, "was killed by SIGSEGV"],
  [undefined, "hung up"],
])("the crash error for the exit status %j says how the function ended", (exit, description) => {
  expect(JSON.parse(chunksToString(crashError(exit).toBody())).error).toEqual({
    code: "FUNCTION_CRASHED",
    message: `the evaluation function ${description} during the call`,
    error_thrown: exit ?? {},
  });
});
