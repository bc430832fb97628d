// Reports errors to Sentry. Only `@sentry/core` is used, because the full SDK would instrument every request
// and could attach a student's request to a report.
import { readFileSync } from "node:fs";
import { createStackParser, createTransport, type EventHint, Scope } from "@sentry/core";
import { nodeStackLineParser, ServerRuntimeClient } from "@sentry/core/server";
import type { Logger } from "@shimmy/protocol/internal";
import manifest from "../../package.json" with { type: "json" };

interface SentryOptions {
  /** The URL that identifies the Sentry project and holds its key. */
  readonly dsn: string;
  readonly environment: string;
  readonly debug: boolean;
}

interface ErrorReporter {
  /** Sends a report. It takes the same arguments as `log.error`. */
  report(fields: object, message: string): void;
  flush(): Promise<unknown>;
}

const TIMEOUT_MS = 2000;
/**
 * Only these log fields are sent, as Sentry tags. Others, such as a worker's last output, can contain a
 * student's response or a teacher's answer.
 */
const TAG_FIELDS = ["request_id", "aws_request_id", "trace_id", "worker"];

/** Creates a Sentry client. Problems with sending a report are logged to `log` as warnings. */
export function startSentry({ dsn, environment, debug }: SentryOptions, log: Logger): ErrorReporter {
  let hasUnflushedReports = false;
  const statusesWarnedAbout = new Set<number>();
  const send = async (url: string, body: string | Uint8Array) => {
    const response = await fetch(url, {
      method: "POST",
      body,
      // AWS Lambda freezes the process between requests, and a keep-alive connection may be dead afterwards.
      headers: { Connection: "close" },
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    await response.body?.cancel();
    if (!response.ok && !statusesWarnedAbout.has(response.status)) {
      statusesWarnedAbout.add(response.status);
      log.warn({ status: response.status }, describeRejection(response.status));
    }
    if (debug) log.info({ status: response.status }, "Sentry responded to a report");
    const header = (name: string) => response.headers.get(name);
    const headers = {
      "x-sentry-rate-limits": header("x-sentry-rate-limits"),
      "retry-after": header("retry-after"),
    };
    return { statusCode: response.status, headers };
  };
  const client = new ServerRuntimeClient({
    dsn,
    environment,
    release: `shimmy@${manifest.version}`,
    platform: "node",
    integrations: [],
    stackParser: createStackParser(nodeStackLineParser()),
    transport: (options) =>
      createTransport(options, ({ body }) =>
        send(options.url, body).catch((error: Error) => {
          log.warn({}, `a report did not reach Sentry: ${error.message}`);
          return {};
        }),
      ),
  });

  return {
    report(fields, message) {
      const scope = new Scope();
      scope.setTags(Object.fromEntries(Object.entries(fields).filter(([name]) => TAG_FIELDS.includes(name))));
      const hint: EventHint = { event_id: newEventId() };
      if ("err" in fields) client.captureException(fields.err, hint, scope);
      else client.captureMessage(message, "error", hint, scope);
      hasUnflushedReports = true;
    },
    async flush() {
      if (!hasUnflushedReports) return;
      hasUnflushedReports = false;
      await client.flush(TIMEOUT_MS);
    },
  };
}

function describeRejection(status: number): string {
  return status === 401 || status === 403
    ? "Sentry rejected the key, so errors are not being reported; check SENTRY_DSN"
    : `Sentry rejected a report with status ${status}`;
}

/**
 * Returns a random event id from the Linux kernel, or undefined on other systems, where the SDK chooses the
 * id. Processes that Lambda restores from one SnapStart snapshot share Node's random state, so the SDK would
 * give them the same ids, and Sentry discards an event whose id it has already seen.
 */
function newEventId(): string | undefined {
  try {
    return readFileSync("/proc/sys/kernel/random/uuid", "latin1").trim().replaceAll("-", "");
  } catch {
    return undefined;
  }
}
