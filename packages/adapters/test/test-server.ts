// A real server on loopback, with a stub in place of the evaluation function.
import { EventEmitter, on, once } from "node:events";
import { onTestFinished } from "vitest";
import { createRouter, startHttpServer } from "../src/index.ts";

export const MiB = 2 ** 20;
export const SILENT_LOG = { debug() {}, info() {}, warn() {}, error() {} };
/** Longer than any test may run, so that only a timeout that the test shortens can close a connection. */
const NEVER_MS = 600_000;

/** The body of a successful HTTP response with this result, which is JSON text. */
export const successBody = (result) => `{"command":"eval","result":${result}}`;

/**
 * Starts a server whose stub function accepts any request body and echoes it as the result.
 *
 * With `holdCalls`, the stub waits for the test. `nextCall()` resolves to the next waiting call, and
 * `call.finish(result)` completes that call. The default result is the request body.
 *
 * `nextResponse()` resolves to `{ status, disconnected }` for the router's next HTTP response. `disconnected`
 * is true if the client had gone before the response was ready.
 */
export async function startTestServer({ holdCalls = false, timeouts = {}, authKey = "", ...options } = {}) {
  const events = new EventEmitter();
  const calls = on(events, "call");
  const commandHandler = {
    validate: async (command, { bytes }) => ({ command, payload: [bytes], cases: [] }),
    execute: ({ payload: [bytes] }, { signal }) =>
      new Promise((resolve, reject) => {
        const aborted = signal.aborted ? Promise.resolve() : once(signal, "abort");
        const finish = (result = bytes) => resolve([Buffer.from(result)]);
        aborted.then(() => reject(signal.reason));
        if (holdCalls) events.emit("call", { bytes, signal, aborted, finish });
        else finish();
      }),
  };
  const routes = createRouter({ commandHandler, isReady: () => true, authKey, log: SILENT_LOG });
  const routerResponses = on(events, "response");
  const server = await startHttpServer({
    async routes(request) {
      const routerResponse = await routes(request);
      events.emit("response", { status: routerResponse.status, disconnected: request.signal.aborted });
      return routerResponse;
    },
    host: "127.0.0.1",
    port: 0,
    maxBodyBytes: 32 * MiB,
    timeouts: { idle: NEVER_MS, stall: NEVER_MS, body: NEVER_MS, ...timeouts },
    ...options,
  });
  // Vitest runs `onTestFinished` hooks in reverse order, so the test's clients are destroyed before the
  // server closes. `close()` waits for every request, so the test times out if a request never finishes.
  onTestFinished(() => server.close());
  // `on` yields each event's arguments as an array.
  const nextEvent = async (iterator) => (await iterator.next()).value[0];
  return { ...server, nextCall: () => nextEvent(calls), nextResponse: () => nextEvent(routerResponses) };
}
