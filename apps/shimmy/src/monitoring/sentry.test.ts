import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { startSentry } from "./sentry.ts";

/**
 * Starts a local server in place of Sentry, and a reporter that sends to it. `events` collects the reports.
 */
async function startReporterWithFakeSentry(respond) {
  const events = [];
  const server = createServer(async (request, response) => {
    // The body is a Sentry envelope, which has two lines of headers and then the event.
    events.push(JSON.parse((await text(request)).split("\n")[2]));
    respond(response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const log = { info: vi.fn(), warn: vi.fn() };
  const dsn = `http://key@127.0.0.1:${server.address().port}/1`;
  return { ...startSentry({ dsn, environment: "test", debug: true }, log), events, log };
}

test("an internal error is sent with its stack and request id, but without other log fields", async () => {
  const { report, flush, events, log } = await startReporterWithFakeSentry((response) => response.end());
  report({ request_id: "id", last_output: ["secret"], err: new TypeError("broken") }, "internal error");
  await flush();
  const [{ exception, tags }] = events;
  expect(exception.values).toMatchObject([{ type: "TypeError", value: "broken" }]);
  expect(exception.values[0].stacktrace.frames.at(-1).filename).toContain("sentry.test.ts");
  // With `debug` on, each report that is sent is logged at the info level.
  expect([tags, log.info.mock.calls.length]).toEqual([{ request_id: "id" }, 1]);
  expect(JSON.stringify(events)).not.toContain("secret");
});

test.each([
  [401, "check SENTRY_DSN"],
  [403, "check SENTRY_DSN"],
  [500, "status 500"],
])("status %i from Sentry is logged as a warning only the first time", async (status, expectedWarning) => {
  const { report, flush, events, log } = await startReporterWithFakeSentry((response) =>
    response.writeHead(status).end(),
  );
  for (const message of ["a crash", "another"]) {
    report({}, message);
    await flush();
  }
  expect(events).toHaveLength(2);
  expect(log.warn.mock.calls).toEqual([[{ status }, expect.stringContaining(expectedWarning)]]);
});

test("connections are not kept alive between reports", async () => {
  const connections = [];
  const { report, flush } = await startReporterWithFakeSentry((response) => {
    connections.push(response.req.headers.connection);
    response.end();
  });
  report({}, "a crash");
  await flush();
  expect(connections).toEqual(["close"]);
});

// The reporter gets its event ids from the Linux kernel. On other systems, Sentry's SDK chooses them.
test.runIf(process.platform === "linux")(
  "event ids do not depend on the process's random state",
  async () => {
    // AWS Lambda's SnapStart restores many processes from one snapshot, and they all get the same random
    // values from Node. A constant UUID simulates that.
    const randomUUID = vi.spyOn(crypto, "randomUUID").mockReturnValue("6f1c1a52-9d3e-4b7a-8c20-5e4d3b2a1f00");
    onTestFinished(() => randomUUID.mockRestore());
    const { report, flush, events } = await startReporterWithFakeSentry((response) => response.end());
    for (const fields of [{}, {}, { err: new Error("a") }, { err: new Error("b") }])
      report(fields, "a crash");
    await flush();
    expect(new Set(events.map((event) => event.event_id)).size).toBe(4);
    expect(events[0].event_id).toMatch(/^[\da-f]{32}$/);
  },
);

test("a dropped connection to Sentry is logged as a warning", async () => {
  const { report, flush, log } = await startReporterWithFakeSentry((response) => response.destroy());
  report({}, "a crash");
  await flush();
  expect(log.warn).toHaveBeenCalledOnce();
});
