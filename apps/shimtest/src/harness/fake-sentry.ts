import type { ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import type { Fixture } from "./fixture.ts";
import { startMockServer } from "./mock-server.ts";

interface SentryReport {
  /** The request's path, a newline, and its body. */
  readonly text: string;
  /** The response to this report. A scenario can check `destroyed` to see whether the program gave up. */
  readonly serverResponse: ServerResponse;
}

/**
 * Starts a server that records Sentry error reports, and responds to each with `status`. If `status` is
 * "silent", the server never responds. Pass the returned `env` to the program under test, so that the program
 * reports to this server.
 */
export async function startFakeSentry(fixture: Fixture, status: number | "silent" = 200) {
  const reports: SentryReport[] = [];
  const address = await startMockServer(fixture, async (request, serverResponse) => {
    reports.push({ text: `${request.url}\n${await text(request).catch(() => "")}`, serverResponse });
    if (status !== "silent") serverResponse.writeHead(status).end("{}");
    fixture.waiter.notify();
  });
  // A DSN is the URL to which a Sentry client reports. The public key `key` and project id 7 are arbitrary.
  return { env: { SENTRY_DSN: `http://key@${address}/7` }, reports };
}
