// Tests how the request bodies of µEd, an HTTP API for educational services, become a function's arguments.
import { describe, expect, test } from "vitest";
import { chunksToString } from "../json/text.ts";
import { parseRequest } from "../request.ts";
import { muedError } from "./errors.ts";

const parse = (kind, body) =>
  parseRequest(kind, new TextEncoder().encode(typeof body === "string" ? body : JSON.stringify(body)));
/** Returns the JSON text that the evaluation function would receive for a request body. */
const payloadOf = (kind, body) => chunksToString(parse(kind, body).payload);

/** Returns the body of the µEd error response for an invalid request. */
function muedErrorOf(kind, body) {
  try {
    return parse(kind, body);
  } catch (error) {
    return JSON.parse(chunksToString(muedError(error).body));
  }
}

// In µEd, `submission` holds the student's response, and `task.referenceSolution` holds the teacher's answer.
const submission = { type: "MATH", content: { expression: "r" } };
const VALID_REQUEST = { submission, task: { referenceSolution: { expression: "a" } } };
const messages = [{ role: "USER", content: "hello" }];

describe("parsing an /evaluate request", () => {
  test.each(
    Object.entries({ MATH: "expression", TEXT: "text", CODE: "code", MODEL: "model", OTHER: "value" }),
  )("reads %s content from the key %j, or else from `value`", (type, key) => {
    // Only a null or missing key causes the fallback, so "" is used as the response. For OTHER, the key is
    // `value` itself, so the later property in each literal replaces the earlier one.
    const content = { value: "fallback", [key]: "" };
    const body = { submission: { type, content }, task: { referenceSolution: { [key]: null, value: 0 } } };
    expect(payloadOf("evaluate", body)).toBe('{"response":"","answer":0,"params":{}}');
  });

  test.each([
    ["TEXT", { markdown: "# a" }, '"# a"'],
    ["TEXT", { markdown: "# a", value: "preferred" }, '"preferred"'],
    ["CODE", { files: [{ path: "a.py" }], entryPoint: "a.py" }, '[{"path":"a.py"}]'],
    ["CODE", { files: [], code: "preferred" }, '"preferred"'],
    ["CODE", { expression: "solve(x)", imports: [] }, '"solve(x)"'],
  ])("reads the %s content %j as %s", (type, content, value) => {
    const body = { submission: { type, content }, task: { referenceSolution: content } };
    expect(payloadOf("evaluate", body)).toBe(`{"response":${value},"answer":${value},"params":{}}`);
  });

  test("keeps the exact JSON text of the response, the answer and the params", () => {
    const params = '{"2":2.0,"cases":[{"answer":9007199254740993,"feedback":""}]}';
    const { payload, cases } = parse(
      "evaluate",
      `{"configuration": {"params": ${params}}, "task": {"referenceSolution": {"model": {"b":1,"a":1e2}}},
        "submission": {"content": {"model": 2.0}, "type": "MOD\\u0045L"}}`,
    );
    expect(chunksToString(payload)).toBe(`{"response":2.0,"answer":{"b":1,"a":1e2},"params":${params}}`);
    expect(chunksToString(cases[0].payload)).toContain('"answer":9007199254740993');
  });

  test("accepts unknown fields, and null in optional fields", () => {
    const body = {
      ...VALID_REQUEST,
      configuration: { params: null },
      preSubmissionFeedback: null,
      callbackUrl: null,
      x: 1,
    };
    expect(parse("evaluate", body)).toMatchObject({ command: "eval", callbackUrl: undefined });
  });

  test.each([undefined, null, VALID_REQUEST.task])(
    "produces a preview with no answer if preSubmissionFeedback is enabled and the task is %j",
    (task) => {
      const body = { submission, task, preSubmissionFeedback: { enabled: true } };
      expect([parse("evaluate", body).command, payloadOf("evaluate", body)]).toEqual([
        "preview",
        '{"response":"r","params":{}}',
      ]);
    },
  );
});

test("a /chat request passes its known fields to the function, except callbackUrl", () => {
  const known = '"context":{"b":2.0,"a":1},"user":null,"messages":[{"content":"","role":"TOOL","name":"x"}]';
  const body = `{"callbackUrl":"u","$id":1,${known}}`;
  expect([payloadOf("chat", body), parse("chat", body).callbackUrl]).toEqual([`{${known}}`, "u"]);
});

// Each row has the kind of request, the body, the invalid field, and a part of that field's error message.
test.each([
  ["evaluate", [], "(root)", "object"],
  ["evaluate", {}, "submission", "is required"],
  ["evaluate", { submission: { content: {} } }, "submission.type", "is required"],
  ["evaluate", { submission: { ...submission, type: "math" } }, "submission.type", "one of MATH, TEXT"],
  ["evaluate", { submission: { ...submission, type: "constructor" } }, "submission.type", "one of"],
  ["evaluate", { submission: { ...submission, content: "r" } }, "submission.content", "object"],
  [
    "evaluate",
    { ...VALID_REQUEST, submission: { type: "TEXT", content: { html: "" } } },
    "submission.content",
    '"text" or "value"',
  ],
  ["evaluate", { submission }, "task.referenceSolution", "is required"],
  [
    "evaluate",
    { submission, task: { referenceSolution: { text: "" } } },
    "task.referenceSolution",
    '"expression"',
  ],
  ["evaluate", { ...VALID_REQUEST, configuration: { params: [] } }, "configuration.params", "object"],
  [
    "evaluate",
    { ...VALID_REQUEST, configuration: { params: { cases: Array(501).fill(0) } } },
    "configuration.params.cases",
    "500",
  ],
  [
    "evaluate",
    { ...VALID_REQUEST, preSubmissionFeedback: { enabled: "true" } },
    "preSubmissionFeedback.enabled",
    "boolean",
  ],
  ["evaluate", { ...VALID_REQUEST, callbackUrl: 1 }, "callbackUrl", "string"],
  ["chat", { messages: [] }, "messages", "1"],
  ["chat", { messages: [...messages, { role: "user", content: "" }] }, "messages.1.role", "one of USER"],
  ["chat", { messages: [{ role: "USER" }] }, "messages.0.content", "is required"],
  ["chat", { messages, context: "text" }, "context", "object"],
])("the error for an invalid /%s request names the field (%#)", (kind, body, field, problem) => {
  const { code, title, message, details } = muedErrorOf(kind, body);
  expect([code, title, details.field]).toEqual(["VALIDATION_ERROR", "Validation error", field]);
  expect(details.fields[field].join()).toContain(problem);
  expect(message).toContain(field);
});
