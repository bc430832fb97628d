import { ShimmyError } from "@shimmy/protocol";
import { chunksToString } from "@shimmy/protocol/internal";
import { ParamsSchema } from "@shimmy/protocol/params-schema";
import { skipInQuickRun } from "@shimmy/tooling/testing";
import { describe, expect, test, vi } from "vitest";
import { createCommandHandler } from "./handler.ts";

/**
 * A request or reply that contains this padding exceeds 256 KiB, so it is validated on a worker thread
 * instead of the main thread. In the tables below, `#` marks where the padding is inserted.
 */
const PADDING = "p".repeat(300_000);
const CONTEXT = { requestId: "id", signal: new AbortController().signal };

/** An evaluation function that compares for equality, and returns its payload in the field `received`. */
function echo(payload) {
  const { response, answer } = JSON.parse(payload);
  return `{"id":1,"result":{"is_correct":${response === answer},"feedback":"f","received":${payload}}}`;
}

/**
 * A session whose calls are handled by `reply`, a function from the payload's text to the reply's text.
 * `replyFields` are added to each `RawReply`, for example to report that the process failed.
 */
function stubSession(reply = echo, replyFields = {}) {
  const call = async (_, payload) => ({
    bytes: Buffer.from(reply(chunksToString(payload))),
    id: 1,
    ...replyFields,
  });
  return { call, close: vi.fn() };
}

/** Validates and executes a request. Resolves to the JSON text of the result or of the error. */
function run(body, { session = stubSession(), charset, language, paramsSchema } = {}) {
  const bytes = typeof body === "string" ? Buffer.from(body) : body;
  const handler = createCommandHandler({
    openSession: () => session,
    paramsSchema,
    cases: { concurrency: 3 },
  });
  return handler
    .validate("eval", { bytes, charset, language })
    .then((request) => handler.execute(request, CONTEXT))
    .then(chunksToString, (error) => chunksToString(error.toBody()));
}

/** Asserts that `runWith` gives the same output, padding aside, when small and large. Returns that output. */
async function expectSameWhenLarge(runWith) {
  const small = await runWith("");
  // The slice keeps the failure message short.
  expect((await runWith(PADDING)).replaceAll(PADDING, "").slice(0, 5000)).toBe(small);
  return small;
}

test("the schema for params supplies defaults and translated errors for both small and large requests", async () => {
  const schema = new ParamsSchema(Buffer.from('{"properties":{"n":{"type":"number","default":2.0}}}'));
  const send = (params) => (padding) =>
    run(`{"response":"${padding}","answer":1,"params":${params}}`, { paramsSchema: schema, language: "de" });
  expect(await expectSameWhenLarge(send("{}"))).toContain('"params":{"n":2.0}');
  // The German error message starts with "muss".
  expect(await expectSameWhenLarge(send('{"n":""}'))).toMatch(/"params.n":\["muss/);
});

describe("a large request gives the same output as a small one", () => {
  // Of these alternative answers, only the last matches the response "r". Despite its name,
  // `override_eval_feedback` appends the function's feedback "f" to the case's feedback "b".
  const CASES = `[{"answer":1}, {"answer":"no","feedback":"a"},
    {"answer":"r","feedback":"b#","mark":1,"params":{"k":2.0,"override_eval_feedback":true}}]`;

  test.each([
    [
      "numbers and keys that JSON.parse would alter",
      '{"response": {"2":2.0, "1":9007199254740993, "__proto__":"é#"}, "answer": 1e2}',
      '{"response":{"2":2.0,"1":9007199254740993,"__proto__":"é"},"answer":1e2,"params":{}}',
    ],
    ["params.cases", `{"response":"r","answer":"#","params":{"k":1,"cases":${CASES}}}`, '"b<br />f"'],
    ["a missing field", '{"response":"#"}', '"fields":{"answer"'],
    ["an unknown field", '{"response":"#","answer":1,"__proto__":1}', "__proto__"],
    ["a syntax error", '{"response":NaN,"answer":"#"}', "INVALID_JSON"],
    ["nesting beyond the limit of 512 levels", `{"response":${"[".repeat(600)}"#"`, "512"],
  ])("with %s", async (_, body, expected) => {
    expect(await expectSameWhenLarge((padding) => run(body.replaceAll("#", padding)))).toContain(expected);
  });

  test.each([
    ["UTF-16 with a byte order mark", (text) => Buffer.from(`\ufeff${text}`, "utf16le"), undefined, '"é'],
    ["UTF-16BE named in the charset", (text) => Buffer.from(text, "utf16le").swap16(), "UTF-16BE", '"é'],
    ["UTF-8 with a byte order mark", (text) => Buffer.from(`\ufeff${text}`), undefined, '"é'],
    ["Latin-1 named in the charset", (text) => Buffer.from(text, "latin1"), "iso-8859-1", '"é'],
    ["Latin-1 with no charset", (text) => Buffer.from(text, "latin1"), undefined, "INVALID_JSON"],
    ["an unknown charset", (text) => Buffer.from(text), "ebcdic", "UNSUPPORTED_ENCODING"],
  ])("in %s", async (_, encode, charset, expected) => {
    const runWith = (padding) => run(encode(`{"response":"é${padding}","answer":1}`), { charset });
    expect(await expectSameWhenLarge(runWith)).toContain(expected);
  });
});

test.each([
  ["a result", '{"id":1,"result":{"is_correct":true,"n":2.0,"p":"#"}}', {}, '"n":2.0'],
  ["an error", '{"id":1,"error":{"code":7,"message":"no","data":"#"}}', {}, '{"code":7,"data":""}'],
  ["an invalid result", '{"id":1,"result":{"is_correct":"#"}}', {}, '"fields":{"is_correct"'],
  ["another call's id", '{"id":2,"result":{"is_correct":true,"p":"#"}}', {}, "another call"],
  ["NaN", '{"id":1,"result":NaN,"p":"#"}', {}, "NaN"],
  [
    "a non-zero exit code",
    '{"result":{"is_correct":true,"p":"#"}}',
    { failure: { exit_code: 3 } },
    "FUNCTION_CRASHED",
  ],
])("a large reply with %s gives the same output as a small one", async (_, reply, replyFields, expected) => {
  const runWith = (padding) =>
    run('{"response":1,"answer":1}', {
      session: stubSession(() => reply.replace("#", padding), replyFields),
    });
  expect(await expectSameWhenLarge(runWith)).toContain(expected);
});

test("concurrent large requests each get their own result", async () => {
  const bodies = Array.from({ length: 12 }, (_, index) => `{"response":"${index}${PADDING}","answer":1}`);
  const results = await Promise.all(bodies.map((body) => run(body)));
  const responses = results.map((text) => JSON.parse(text).received.response.replace(PADDING, ""));
  expect(responses).toEqual(bodies.map((_, index) => String(index)));
});

test("validating a large request leaves other data in the same ArrayBuffer readable", async () => {
  // Transferring the whole ArrayBuffer to the worker thread would make "neighbour" unreadable here.
  const memory = Buffer.from(`{"response":"${PADDING}","answer":1}neighbour`);
  expect(await run(memory.subarray(0, -"neighbour".length))).toContain('"is_correct":false');
  expect(memory.subarray(-"neighbour".length).toString()).toBe("neighbour");
});

test("a request that exhausts the worker thread's memory gets TOO_LARGE, and the next request succeeds", async () => {
  skipInQuickRun();
  const keys = Array.from({ length: 1_000_000 }, (_, index) => `"k${index.toString(36)}":0`);
  const params = `{"cases":[{"answer":1,"feedback":"f","params":{${keys}}}]}`;
  const [huge, next] = await Promise.all([
    run(`{"response":1,"answer":1,"params":${params}}`),
    run(`{"response":"${PADDING}","answer":1}`),
  ]);
  expect(huge.slice(0, 200)).toContain("TOO_LARGE");
  expect(next.slice(0, 200)).toContain('"is_correct":false');
});

test.each([
  ["a result", '{"response":1,"answer":1}', stubSession(), 1],
  ["an invalid reply", '{"response":1,"answer":1}', stubSession(() => "nonsense"), 1],
  [
    "a failed call",
    '{"response":1,"answer":1}',
    { ...stubSession(), call: () => Promise.reject(new ShimmyError("TIMEOUT", "late")) },
    1,
  ],
  ["an invalid request, for which no session is opened", "{}", stubSession(), 0],
])("no session is left open after %s", async (_, body, session, closeCount) => {
  await run(body, { session });
  expect(session.close).toHaveBeenCalledTimes(closeCount);
});

test("validate opens no session, and execute opens none if the deadline has passed", async () => {
  const openSession = vi.fn(() => stubSession());
  const { validate, execute } = createCommandHandler({ openSession });
  const request = await validate("eval", { bytes: Buffer.from('{"response":1,"answer":1}') });
  await expect(execute(request, { ...CONTEXT, deadline: AbortSignal.abort("late") })).rejects.toBe("late");
  expect(openSession).not.toHaveBeenCalled();
  expect(chunksToString(await execute(request, CONTEXT))).toContain('"is_correct":true');
});
