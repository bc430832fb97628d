import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { json } from "@shimmy/protocol/internal";
import { root } from "@shimmy/tooling/testing";
import { findTransport } from "@shimmy/transports";
import { expect, onTestFinished, test } from "vitest";
import { recordEvents } from "../test/record-events.ts";
import { startPool } from "./index.ts";

// An evaluation function that replies successfully to every call.
const functionFile = join(root, "apps/shimmy/test/agreeable-function.mjs");
// Node runs this module first, so that the worker prints the name of the transport that it was told to use.
const printTransport = "data:text/javascript,console.error(process.env.EVAL_RPC_TRANSPORT)";
const program = { command: process.execPath, args: ["--import", printTransport, functionFile], env: {} };

/** Starts a pool, makes one call, closes the pool, and resolves to the call's result. */
async function evaluateOnce(options) {
  const pool = await startPool({ program, ...options });
  onTestFinished(pool.close);
  const session = pool.openSession({ requestId: "first", signal: new AbortController().signal });
  const reply = await session.call("eval", json`{"response":1,"answer":1,"params":{}}`);
  session.close();
  // The session releases its worker just after the call resolves. The pool must still be open at that point,
  // so that it can replace a worker that has reached `maxRequests`.
  await setImmediate();
  await pool.close();
  return JSON.parse(Buffer.from(reply.bytes).toString()).result;
}

test("customTransport is used, and the worker is told the transport's name", async () => {
  const { lines, emit } = recordEvents();
  const customTransport = { ...findTransport("stdio"), name: "custom" };
  expect(await evaluateOnce({ customTransport, onEvent: emit })).toMatchObject({ is_correct: true });
  expect(lines()).toContain("custom");
});

test("onEvent is told when a worker becomes ready, is replaced and stops", async () => {
  const { events, emit } = recordEvents();
  await evaluateOnce({ maxRequests: 1, onEvent: emit });
  expect(events).toContainEqual(
    expect.objectContaining({ type: "worker-ready", worker: 1, ignoredPing: false }),
  );
  expect(events).toContainEqual({ type: "worker-replaced", cause: "max_requests" });
  expect(events).toContainEqual(
    expect.objectContaining({ type: "worker-stopped", worker: 1, killed: false }),
  );
});

test("the deprecated observer option is told when a worker starts and is replaced", async () => {
  const calls = [];
  const observer = {
    workerStarted: (startMs) => calls.push(typeof startMs),
    workerReplaced: (cause) => calls.push(cause),
  };
  await evaluateOnce({ maxRequests: 1, observer });
  expect(calls).toEqual(["number", "max_requests"]);
});

// `openOutlet` is the deprecated name of `openProgressEndpoint`.
test.each(["openProgressEndpoint", "openOutlet"])(
  "the option %s gives the worker a progress URL",
  async (option) => {
    const { lines, emit } = recordEvents();
    const printUrl = "data:text/javascript,console.error(process.env.EVAL_PROGRESS_URL)";
    const endpoint = { url: "http://127.0.0.1/progress", async begin() {}, end() {}, close() {} };
    await evaluateOnce({
      program: { ...program, args: ["--import", printUrl, functionFile] },
      onEvent: emit,
      [option]: () => endpoint,
    });
    expect(lines()).toContain(endpoint.url);
  },
);
