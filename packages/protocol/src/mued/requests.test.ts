import { describe, expect, test } from "vitest";
import { chunksToString } from "../json/text.ts";
import { parseRequest } from "../request.ts";
import { muedError } from "./errors.ts";

const read = (kind, body) =>
  parseRequest(kind, new TextEncoder().encode(typeof body === "string" ? body : JSON.stringify(body)));
const payloadOf = (kind, body) => chunksToString(read(kind, body).payload);

function muedErrorOf(kind, body) {
  try {
    return read(kind, body);
  } catch (error) {
    return JSON.parse(chunksToString(muedError(error).body));
  }
}

const submission = { type: "MATH", content: { expression: "r" } };
const VALID = { submission, task: { referenceSolution: { expression: "a" } } };
const messages = [{ role: "USER", content: "hello" }];

describe("evaluate", () => {
  test.each(
    Object.entries({ MATH: "expression", TEXT: "text", CODE: "code", MODEL: "model", OTHER: "value" }),
  )("%s is read from %s, or else from value", (type, key) => {
    const content = { value: "fallback", [key]: "" };
    const body = { submission: { type, content }, task: { referenceSolution: { [key]: null, value: 0 } } };
    expect(payloadOf("evaluate", body)).toBe('{"response":"","answer":0,"params":{}}');
  });

  test.each([
    ["TEXT", { markdown: "# a" }, '"# a"'],
    ["TEXT", { markdown: "# a", value: "usual" }, '"usual"'],
    ["CODE", { files: [{ path: "a.py" }], entryPoint: "a.py" }, '[{"path":"a.py"}]'],
    ["CODE", { files: [], code: "usual" }, '"usual"'],
    ["CODE", { expression: "solve(x)", imports: [] }, '"solve(x)"'],
  ])("%s content of %j is read as %s", (type, content, value) => {
    const body = { submission: { type, content }, task: { referenceSolution: content } };
    expect(payloadOf("evaluate", body)).toBe(`{"response":${value},"answer":${value},"params":{}}`);
  });

  test("values and cases stay as written", () => {
    const params = '{"2":2.0,"cases":[{"answer":9007199254740993,"feedback":""}]}';
    const { payload, cases } = read(
      "evaluate",
      `{"configuration": {"params": ${params}}, "task": {"referenceSolution": {"model": {"b":1,"a":1e2}}},
        "submission": {"content": {"model": 2.0}, "type": "MOD\\u0045L"}}`,
    );
    expect(chunksToString(payload)).toBe(`{"response":2.0,"answer":{"b":1,"a":1e2},"params":${params}}`);
    expect(chunksToString(cases[0].payload)).toContain('"answer":9007199254740993');
  });

  test("optional fields may be null, and unknown ones are ignored", () => {
    const body = {
      ...VALID,
      configuration: { params: null },
      preSubmissionFeedback: null,
      callbackUrl: null,
      x: 1,
    };
    expect(read("evaluate", body)).toMatchObject({ command: "eval", callbackUrl: undefined });
  });

  test.each([undefined, null, VALID.task])("a preview takes no answer, with the task %j", (task) => {
    const body = { submission, task, preSubmissionFeedback: { enabled: true } };
    expect([read("evaluate", body).command, payloadOf("evaluate", body)]).toEqual([
      "preview",
      '{"response":"r","params":{}}',
    ]);
  });
});

test("chat passes on its known fields, but not the callback's URL", () => {
  const known = '"context":{"b":2.0,"a":1},"user":null,"messages":[{"content":"","role":"TOOL","name":"x"}]';
  const body = `{"callbackUrl":"u","$id":1,${known}}`;
  expect([payloadOf("chat", body), read("chat", body).callbackUrl]).toEqual([`{${known}}`, "u"]);
});

test.each([
  ["evaluate", [], "(root)", "object"],
  ["evaluate", {}, "submission", "is required"],
  ["evaluate", { submission: { content: {} } }, "submission.type", "is required"],
  ["evaluate", { submission: { ...submission, type: "math" } }, "submission.type", "one of MATH, TEXT"],
  ["evaluate", { submission: { ...submission, type: "constructor" } }, "submission.type", "one of"],
  ["evaluate", { submission: { ...submission, content: "r" } }, "submission.content", "object"],
  [
    "evaluate",
    { ...VALID, submission: { type: "TEXT", content: { html: "" } } },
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
  ["evaluate", { ...VALID, configuration: { params: [] } }, "configuration.params", "object"],
  [
    "evaluate",
    { ...VALID, configuration: { params: { cases: Array(501).fill(0) } } },
    "configuration.params.cases",
    "500",
  ],
  [
    "evaluate",
    { ...VALID, preSubmissionFeedback: { enabled: "true" } },
    "preSubmissionFeedback.enabled",
    "boolean",
  ],
  ["evaluate", { ...VALID, callbackUrl: 1 }, "callbackUrl", "string"],
  ["chat", { messages: [] }, "messages", "1"],
  ["chat", { messages: [...messages, { role: "user", content: "" }] }, "messages.1.role", "one of USER"],
  ["chat", { messages: [{ role: "USER" }] }, "messages.0.content", "is required"],
  ["chat", { messages, context: "text" }, "context", "object"],
])("invalid request %#: the error for %s names the field", (kind, body, field, problem) => {
  const { code, title, message, details } = muedErrorOf(kind, body);
  expect([code, title, details.field]).toEqual(["VALIDATION_ERROR", "Validation error", field]);
  expect(details.fields[field].join()).toContain(problem);
  expect(message).toContain(field);
});
