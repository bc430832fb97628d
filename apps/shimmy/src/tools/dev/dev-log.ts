// Filters for the log of `shimmy dev`. A person reads this log, so repetitive lines are left out.
import type { Logger } from "@shimmy/protocol/internal";
import type { PoolEvent } from "@shimmy/worker-pool";
import { bindLogger } from "../../logging/bind-logger.ts";
import type { Settings } from "../../settings/settings.ts";
import type { EventFeed } from "./event-feed.ts";

/**
 * Drops the `info` lines for `preview` requests, because the playground page sends those as the user types.
 */
export function withoutPreviews(log: Logger): Logger {
  return {
    ...bindLogger(log),
    info(fields, message) {
      if (!("command" in fields && fields.command === "preview")) log.info(fields, message);
    },
  };
}

/**
 * Drops the worker pool's log lines for the function's output and failures, because the pool repeats them
 * whenever it retries a failed start. Instead, dev.ts takes the same information from the pool's events,
 * removes the repeats, and passes the remaining events to `logOutputOrFailure`.
 */
export function withoutOutputAndFailures(log: Logger): Logger {
  return {
    ...bindLogger(log),
    info(fields, message) {
      // Only a line that the function printed has a `stream` field.
      if (!("stream" in fields)) log.info(fields, message);
    },
    error(fields, message) {
      // Only a worker's failure has a `last_output` field.
      if (!("last_output" in fields)) log.error(fields, message);
    },
  };
}

/**
 * Passes the traceback of each failed call to the playground. If the call was for a case, the request can
 * still succeed, so only the fields of the log line have the traceback.
 */
export function withTracebacksInFeed(log: Logger, feed: EventFeed): Logger {
  return {
    ...bindLogger(log),
    warn(fields, message) {
      const { request_id: requestId, traceback } = fields as { request_id?: string; traceback?: string };
      if (requestId && traceback) feed.keepDetails(requestId, traceback);
      log.warn(fields, message);
    },
  };
}

/**
 * Logs a line that the function printed, or a worker's failure. Printed lines are logged at the level `info`.
 * If `level` hides those lines, the log line for a failure includes the worker's last output.
 */
export function logOutputOrFailure(log: Logger, level: Settings["log-level"], event: PoolEvent): void {
  if (event.type !== "output" && event.type !== "failure") return;
  const origin = { worker: event.worker, request_id: event.request?.requestId, ...event.request?.logFields };
  if (event.type === "output") log.info({ ...origin, stream: event.stream }, event.line);
  else {
    const isOutputLogged = level === "debug" || level === "info";
    const lastOutput = isOutputLogged ? [] : event.lastOutput;
    log.error({ ...origin, last_output: lastOutput, traceback: event.traceback }, event.message);
  }
}
