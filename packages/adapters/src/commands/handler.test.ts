import { ShimmyError } from "@shimmy/protocol";
import { chunksToString } from "@shimmy/protocol/internal";
import { ParamsSchema } from "@shimmy/protocol/params-schema";
import { describe, expect, test, vi } from "vitest";
import { createCommandHandler } from "./handler.ts";

/** A message that contains this is large enough to be validated on the worker thread. */
const PADDING = "p".repeat(300_000);
const CONTEXT = { requestId: "id", signal: new AbortController().signal };

/** An evaluation function that compares for equality, and returns its payload in the field `saw`. */
function echo(payload) {
  const { response, answer } = JSON.parse(payload);
  return `{"id":1,"result":{"is_correct":${response === answer},"feedback":"f","saw":${payload}}}`;
}

function stubSession(reply = echo, extra = {}) {
  const call = async (_, payload) => ({
    bytes: Buffer.from(reply(chunksToString(payload))),
    id: 1,
    ...extra,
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

/** Asserts that the output is the same with and without the padding, and returns it. */
async function expectSameWhenLarge(runWith) {
  const small = await runWith("");
  expect((await runWith(PADDING)).replaceAll(PADDING, "").slice(0, 5000)).toBe(small);
  return small;
}

test("a params schema also applies on the worker thread", async () => {
  const schema = new ParamsSchema(Buffer.from('{"properties":{"n":{"type":"number","default":2.0}}}'));
  const send = (params) => (padding) =>
    run(`{"response":"${padding}","answer":1,"params":${params}}`, { paramsSchema: schema, language: "de" });
  expect(await expectSameWhenLarge(send("{}"))).toContain('"params":{"n":2.0}');
  expect(await expectSameWhenLarge(send('{"n":""}'))).toMatch(/"params.n":\["muss/);
});

describe("a large request is treated like a small one", () => {
  const CASES = `[{"answer":1}, {"answer":"no","feedback":"a"},
    {"answer":"r","feedback":"b#","mark":1,"params":{"k":2.0,"override_eval_feedback":true}}]`;

  test.each([
    [
      "exact values",
      '{"response": {"2":2.0, "1":9007199254740993, "__proto__":"é#"}, "answer": 1e2}',
      '{"response":{"2":2.0,"1":9007199254740993,"__proto__":"é"},"answer":1e2,"params":{}}',
    ],
    ["cases", `{"response":"r","answer":"#","params":{"k":1,"cases":${CASES}}}`, '"b<br />f"'],
    ["a missing field", '{"response":"#"}', '"fields":{"answer"'],
    ["an unknown field", '{"response":"#","answer":1,"__proto__":1}', "__proto__"],
    ["a syntax error", '{"response":NaN,"answer":"#"}', "INVALID_JSON"],
    ["deep nesting", `{"response":${"[".repeat(600)}"#"`, "512"],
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
  ["a crash", '{"result":{"is_correct":true,"p":"#"}}', { failure: { exit_code: 3 } }, "FUNCTION_CRASHED"],
])("a large reply with %s is treated like a small one", async (_, reply, extra, expected) => {
  const runWith = (padding) =>
    run('{"response":1,"answer":1}', { session: stubSession(() => reply.replace("#", padding), extra) });
  expect(await expectSameWhenLarge(runWith)).toContain(expected);
});

test("concurrent large requests each get their own result", async () => {
  const bodies = Array.from({ length: 12 }, (_, index) => `{"response":"${index}${PADDING}","answer":1}`);
  const results = await Promise.all(bodies.map((body) => run(body)));
  const responses = results.map((text) => JSON.parse(text).saw.response.replace(PADDING, ""));
  expect(responses).toEqual(bodies.map((_, index) => String(index)));
});

test("a buffer that a large message shares with other data is not detached", async () => {
  const memory = Buffer.from(`{"response":"${PADDING}","answer":1}neighbour`);
  expect(await run(memory.subarray(0, -9))).toContain('"is_correct":false');
  expect(memory.subarray(-9).toString()).toBe("neighbour");
});

test("a request that exhausts the thread's memory is too large, and the next one is served", async () => {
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
  ["an invalid request, which opens none", "{}", stubSession(), 0],
])("no session is left open after %s", async (_, body, session, closes) => {
  await run(body, { session });
  expect(session.close).toHaveBeenCalledTimes(closes);
});

test("only execute opens a session, and not after the deadline", async () => {
  const openSession = vi.fn(() => stubSession());
  const { validate, execute } = createCommandHandler({ openSession });
  const request = await validate("eval", { bytes: Buffer.from('{"response":1,"answer":1}') });
  await expect(execute(request, { ...CONTEXT, deadline: AbortSignal.abort("late") })).rejects.toBe("late");
  expect(openSession).not.toHaveBeenCalled();
  expect(chunksToString(await execute(request, CONTEXT))).toContain('"is_correct":true');
});
