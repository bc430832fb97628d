import { json } from "@shimmy/protocol/internal";
import { expect, test, vi } from "vitest";
import { recordEvents } from "../../test/record-events.ts";
import { hasErrorCode, LoadError, Preparation, RUNNER_SIGNALS } from "./preparation.ts";

const toReply = (fields) => ({ bytes: Buffer.from(JSON.stringify({ jsonrpc: "2.0", id: 7, ...fields })) });
const CORRECT = { result: { is_correct: true } };

/** `answer` gives the fields of the reply to a method. */
function setUp(answer) {
  const { events, emit } = recordEvents();
  const warmUpCalls = [{ method: "eval", payload: [json.from({})] }];
  const preparation = new Preparation({ runner: {}, warmUpCalls, emit });
  const link = { call: vi.fn(async (method) => toReply(await answer(method))), close: vi.fn() };
  const deadline = new AbortController();
  const methods = () => link.call.mock.calls.map(([method]) => method);
  return { events, link, deadline, methods, run: () => preparation.run(link, deadline.signal) };
}

test("the handler is loaded before the warm-up, and a later deadline leaves the link open", async () => {
  const { run, methods, events, deadline, link } = setUp(() => CORRECT);
  await run();
  deadline.abort();
  expect(methods()).toEqual(["shimmy/load", "eval"]);
  expect(events).toEqual([]);
  expect(link.close).not.toHaveBeenCalled();
});

test("a handler that cannot be imported is not warmed up", async () => {
  const { run, methods } = setUp(() => ({ error: { message: "no sympy", traceback: "line 1" } }));
  const error = await run().catch((error) => error);
  expect(error).toBeInstanceOf(LoadError);
  expect(error).toMatchObject({ message: "no sympy", traceback: "line 1" });
  expect(methods()).toEqual(["shimmy/load"]);
});

test("a warm-up error that every worker repeats gives one warning", async () => {
  const { run, events } = setUp((method) => (method === "eval" ? { error: { message: "oops" } } : CORRECT));
  await run();
  await run();
  expect(events).toEqual([{ type: "warning", message: expect.stringContaining("warm-up request failed") }]);
});

test("a worker whose warm-up outlasts the deadline is not used, because its late reply could be misread", async () => {
  const pending = Promise.withResolvers();
  const { run, link, deadline } = setUp((method) => {
    if (method !== "eval") return CORRECT;
    deadline.abort();
    return pending.promise;
  });
  link.close.mockImplementation(() => pending.reject(new Error("closed")));
  await expect(run()).rejects.toThrow("did not finish loading and warming up");
});

test.each([
  [{ error: { code: -32002 } }, true],
  [{ error: { code: -320020 } }, false],
  [{ error: { code: -32000, message: '"error":{"code":-32002' } }, false],
  [{ result: { error: { code: -32002 } } }, false],
])("only the reply's own error code is a signal from the runner: %j", (fields, isSignal) => {
  expect(hasErrorCode(toReply(fields), RUNNER_SIGNALS.retired)).toBe(isSignal);
});
