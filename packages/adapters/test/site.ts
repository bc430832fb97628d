// A real server on loopback, with a stub in place of the evaluation function.
import { EventEmitter, on, once } from "node:events";
import { onTestFinished } from "vitest";
import { createRoutes, startServer } from "../src/index.ts";

export const MiB = 2 ** 20;
export const SILENT = { debug() {}, info() {}, warn() {}, error() {} };
/** Longer than any test may run, so that only the wait that a test shortens can end a connection. */
const NEVER = 600_000;

/** What a 200 holds when the stub's result is `result`. */
export const success = (result) => `{"command":"eval","result":${result}}`;

/** Each body is echoed as the result. With `hold`, it waits until the test answers the call instead. */
export async function startSite({ hold = false, patience = {}, authKey = "", ...options } = {}) {
  const events = new EventEmitter();
  const calls = on(events, "call");
  const runCommand = (_command, { bytes }, { signal }) =>
    new Promise((resolve, reject) => {
      const aborted = signal.aborted ? Promise.resolve() : once(signal, "abort");
      const answer = (result = bytes) => resolve([Buffer.from(result)]);
      aborted.then(() => reject(signal.reason));
      if (hold) events.emit("call", { bytes, signal, aborted, answer });
      else answer();
    });
  const routes = createRoutes({ runCommand, isReady: () => true, authKey, log: SILENT });
  const outcomes = on(events, "outcome");
  const server = await startServer({
    async routes(request) {
      const response = await routes(request);
      events.emit("outcome", { status: response.status, hungUp: request.signal.aborted });
      return response;
    },
    host: "127.0.0.1",
    port: 0,
    maxBodyBytes: 32 * MiB,
    patience: { idle: NEVER, stall: NEVER, body: NEVER, ...patience },
    ...options,
  });
  // Clients are made later, and so are destroyed first. A request that leaked would hang this.
  onTestFinished(() => server.close());
  const next = async (queue) => (await queue.next()).value[0];
  return { ...server, nextCall: () => next(calls), nextOutcome: () => next(outcomes) };
}
