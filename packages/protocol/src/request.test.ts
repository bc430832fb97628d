import * as fc from "fast-check";
import { expect, test } from "vitest";
import { errorOf, requestOf } from "../test/helpers.ts";
import { jsonText, notNullText } from "../test/json-arbitraries.ts";
import { parseCommand } from "./index.ts";
import { chunksToString } from "./internal.ts";

/** Returns the JSON text that the evaluation function would receive for a request body. */
const payloadOf = (body, command = "eval") => chunksToString(requestOf(body, command).payload);
/** Returns a body that has `count` alternative answers in `params.cases`. */
const withCases = (count) =>
  JSON.stringify({ response: 1, answer: 2, params: { cases: Array(count).fill({}) } });

test("the function gets response, answer and params as written, except for whitespace", async () => {
  await fc.assert(
    fc.property(notNullText, notNullText, jsonText, (response, answer, value) => {
      const body = `{ "params": {"p": ${value.spaced}}, "answer": ${answer.spaced}, "response": ${response.spaced} }`;
      expect(payloadOf(body)).toBe(
        `{"response":${response.compact},"answer":${answer.compact},"params":{"p":${value.compact}}}`,
      );
    }),
  );
});

test.each([
  '""',
  "0",
  "false",
  "[]",
  "2.0",
  "9007199254740993",
  '{"2":0,"1":0}',
  '{"__proto__":{"a":1}}',
  '{"a":1,"a":2}',
  '"\\u00e9\\/\\ud800"',
])("%s is a valid response or answer, and reaches the function unchanged", (value) => {
  expect(payloadOf(`{"response":${value},"answer":${value}}`)).toBe(
    `{"response":${value},"answer":${value},"params":{}}`,
  );
  expect(payloadOf(`{"response":${value}}`, "preview")).toBe(`{"response":${value},"params":{}}`);
});

test("the last value of a repeated field is validated and sent, even if its key is escaped", () => {
  expect(payloadOf('{"response":null,"answer":1,"r\\u0065sponse":2}')).toBe(
    '{"response":2,"answer":1,"params":{}}',
  );
});

test("a healthcheck ignores its body", () => {
  expect(payloadOf("not JSON", "healthcheck")).toBe("{}");
});

test.each([
  ["eval", "{}", { response: ["is required"], answer: ["is required"] }],
  ["eval", '{"response":null,"answer":1}', { response: ["must not be null"] }],
  ["eval", '{"response":1,"answer":1,"answer":null}', { answer: ["must not be null"] }],
  ["eval", '{"response":1,"answer":1,"params":[]}', { params: ["must be object"] }],
  ["eval", '{"response":1,"answer":1,"params":null}', { params: ["must be object"] }],
  ["eval", '{"response":1,"Answer":1}', { answer: ["is required"], Answer: ["is not allowed"] }],
  ["eval", '{"response":1,"answer":1,"__proto__":{}}', { ["__proto__"]: ["is not allowed"] }],
  ["eval", '{"response":1,"answer":1,"constructor":1}', { constructor: ["is not allowed"] }],
  ["eval", "[]", { "(root)": ["must be object"] }],
  ["eval", "null", { "(root)": ["must be object"] }],
  ["preview", "{}", { response: ["is required"] }],
  ["preview", '{"response":1,"answer":1}', { answer: ["is not allowed"] }],
])("the %s request %s is rejected with a message for each invalid field", (command, body, fields) => {
  const { code, message, fields: found } = errorOf(() => requestOf(body, command));
  expect([code, message]).toEqual(["INVALID_REQUEST", "request validation error"]);
  expect(Object.entries(found)).toEqual(Object.entries(fields));
});

test("a validation error lists at most 20 unknown fields, and shortens their names", () => {
  const unknown = Array.from({ length: 1000 }, (_, index) => `"${index}${"x".repeat(1000)}":0`);
  const error = errorOf(() => requestOf(`{${unknown},"response":1,"answer":1}`));
  expect(Object.keys(error.fields)).toHaveLength(20);
  expect(JSON.stringify(error).length).toBeLessThan(4000);
});

test("params.cases may have 500 elements, but not 501", () => {
  expect(requestOf(withCases(500)).cases).toHaveLength(500);
  expect(errorOf(() => requestOf(withCases(501)))).toMatchObject({
    code: "INVALID_REQUEST",
    fields: { "params.cases": [expect.stringContaining("500")] },
  });
});

test.each([
  ["[", "]"],
  ['{"a":', "}"],
])("a body may be nested at most 512 levels deep, when each level opens with %s", (open, close) => {
  // The body's own braces count as the first level.
  const nested = (depth) => `{"response":${open.repeat(depth - 1)}0${close.repeat(depth - 1)},"params":{}}`;
  expect(payloadOf(nested(512), "preview")).toBe(nested(512));
  for (const depth of [513, 200_000]) {
    expect(errorOf(() => requestOf(nested(depth), "preview"))).toEqual({
      code: "INVALID_JSON",
      message: expect.stringContaining("nesting past 512 levels"),
    });
  }
});

test.each([
  [undefined, "eval"],
  ["", "eval"],
  ["Grade", "eval"],
  [" Preview ", "preview"],
  ["HEALTHCHECK", "healthcheck"],
])("the command header %j is parsed as %s", (name, command) => {
  expect(parseCommand(name)).toBe(command);
});

test("the error for an unknown command lists the known ones", () => {
  expect(errorOf(() => parseCommand("mark"))).toEqual({
    code: "INVALID_COMMAND",
    message: 'invalid command "mark"; use eval, preview, healthcheck',
  });
});
