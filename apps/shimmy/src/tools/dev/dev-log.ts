// The log of `shimmy dev`, which is read by a person and so leaves out repetition.
import type { Logger } from "@shimmy/protocol/internal";
import type { PoolEvent } from "@shimmy/worker-pool";
import { bindLogger } from "../../logging/bind-logger.ts";
import type { Settings } from "../../settings/settings.ts";

/** The page requests a preview on every keystroke, which would flood the log. */
export function withoutPreviews(log: Logger): Logger {
  return {
    ...bindLogger(log),
    info(fields, message) {
      if (!("command" in fields && fields.command === "preview")) log.info(fields, message);
    },
  };
}

/** The pool logs every attempt to start, so `dev` logs these records itself, with `logOutputOrFailure`. */
export function withoutOutputAndFailures(log: Logger): Logger {
  return {
    ...bindLogger(log),
    info(fields, message) {
      if (!("stream" in fields)) log.info(fields, message);
    },
    error(fields, message) {
      if (!("last_output" in fields)) log.error(fields, message);
    },
  };
}

/** A failure repeats the last output only if the log's level hides the output itself. */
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
