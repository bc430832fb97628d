import { crashError } from "@shimmy/protocol/internal";
import { expect, test, vi } from "vitest";
import { memoryViolation } from "../limits/violation.ts";
import { superviseCall } from "./supervise-call.ts";

const REPLY = { bytes: Buffer.from('{"result":{"is_correct":false}}') };
const NEVER = new Promise(() => {});

/** Resolves to the reply or the error's code, and to the causes that were reported. */
async function supervise(overrides) {
  const onFailure = vi.fn();
  const call = {
    request: {},
    timeoutMs: 60_000,
    outcome: Promise.resolve(REPLY),
    toReply: async (reply) => reply,
  };
  const result = await superviseCall({ ...call, onFailure, ...overrides }).catch((error) => error.code);
  return [result, onFailure.mock.calls.map(([, cause]) => cause)];
}

test("returns a reply, and reports nothing", async () => {
  expect(await supervise({})).toEqual([REPLY, []]);
});

test("discards a reply if the sample at the end of the call finds an exceeded limit", async () => {
  const monitor = {
    endCall() {
      monitor.violation = memoryViolation(1);
    },
  };
  expect(await supervise({ monitor })).toEqual(["FUNCTION_CRASHED", ["limit"]]);
});

test.each([
  ["the timeout", { timeoutMs: 0 }],
  ["the request's deadline", { request: { deadline: AbortSignal.abort() } }],
])("fails a call when %s passes", async (_, overrides) => {
  expect(await supervise({ outcome: NEVER, ...overrides })).toEqual(["TIMEOUT", ["timeout"]]);
});

test("reports a crash once, whether or not the process replied first", async () => {
  expect(await supervise({ toReply: () => Promise.reject(crashError()) })).toEqual([
    "FUNCTION_CRASHED",
    ["crash"],
  ]);
  const reply = { ...REPLY, failure: { exit_code: 1 } };
  expect(await supervise({ outcome: Promise.resolve(reply) })).toEqual([reply, ["crash"]]);
});
