import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { serveLambda } from "./runtime.ts";

// The timers keep their real behaviour, unless a test replaces one call.
vi.mock("node:timers/promises", { spy: true });

const NEVER = new Promise(() => {});

/**
 * Runs `serveLambda` against a fake of Lambda's Runtime API, which delivers one event with a deadline 400 ms
 * away. The runtime is stopped at its second poll (request for an event). Resolves to the paths that the
 * runtime requested. `afterwards` is the background work that the route returns with its response.
 */
async function serveOneEvent({ afterwards, ...options }) {
  const paths = [];
  const stop = new AbortController();
  const server = createServer((request, httpResponse) => {
    const path = request.url.replace("/2018-06-01/runtime", "");
    // A poll is the only request that is ever repeated.
    const isSecondPoll = paths.includes(path);
    paths.push(path);
    if (isSecondPoll) return stop.abort();
    const headers = { "Lambda-Runtime-Aws-Request-Id": "1", "Lambda-Runtime-Deadline-Ms": Date.now() + 400 };
    httpResponse.writeHead(200, headers).end('{"response": 1}');
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  await serveLambda({
    routes: async () => ({ status: 200, headers: {}, body: [Buffer.from("{}")], afterwards }),
    api: `127.0.0.1:${server.address().port}`,
    maxBodyBytes: 1000,
    log: { info() {}, warn() {} },
    stop: stop.signal,
    ...options,
  });
  return paths;
}

const PATHS_FOR_ONE_EVENT = ["/invocation/next", "/invocation/1/response", "/invocation/next"];

// `beforeFreeze` runs before each poll and before a snapshot, because Lambda may then freeze the process.
test("polls before and after an event even if beforeFreeze never resolves", async () => {
  const options = { beforeFreeze: () => NEVER, initDeadline: Date.now() + 200 };
  expect(await serveOneEvent(options)).toEqual(PATHS_FOR_ONE_EVENT);
});

test("asks for a SnapStart snapshot even if beforeFreeze never resolves", async () => {
  const options = { beforeFreeze: () => NEVER, initDeadline: Date.now() + 200, snapStart: true };
  expect(await serveOneEvent(options)).toEqual(["/restore/next", ...PATHS_FOR_ONE_EVENT]);
});

test("calls beforeFreeze even if background work has used up the invocation's time", async () => {
  // The call before the first poll resolves. The call before the second poll never does.
  const beforeFreeze = vi.fn().mockResolvedValueOnce().mockReturnValue(NEVER);
  expect(await serveOneEvent({ beforeFreeze, afterwards: NEVER })).toEqual(PATHS_FOR_ONE_EVENT);
  expect(beforeFreeze).toHaveBeenCalledTimes(2);
});

test("a stop that comes just after an event has arrived aborts that event's request", async () => {
  const stop = new AbortController();
  // The runtime sleeps for one timer tick between receiving an event and routing it.
  vi.mocked(sleep).mockImplementationOnce(async () => stop.abort());
  const routes = vi.fn(async () => ({ status: 503, headers: {}, body: [Buffer.from("{}")] }));
  await serveOneEvent({ routes, stop: stop.signal });
  expect(routes.mock.calls[0][0].signal.reason).toMatchObject({ code: "UNAVAILABLE" });
});
