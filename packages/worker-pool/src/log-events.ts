import type { Logger } from "@shimmy/protocol/internal";
import type { PoolEvent, RequestIdentity } from "./events.ts";

/** Writes a pool event to the log. `worker-replaced` events are not logged. */
export function logEvent(log: Logger, event: PoolEvent): void {
  switch (event.type) {
    case "worker-ready": {
      // `event.link` holds details of the connection to the worker, such as its message framing.
      const fields = { worker: event.worker, pid: event.pid, ...event.link };
      if (event.ignoredPing)
        log.warn(fields, "worker did not answer a ping in time; assuming that it is ready");
      else log.info(fields, "worker ready");
      break;
    }
    case "worker-stopped":
      log.debug({ worker: event.worker, killed: event.killed, ...event.link }, "worker stopped");
      break;
    case "failure":
      // A worker's output is logged at the `info` level. The last lines are repeated here, so that the cause
      // of the failure is visible even if only errors are logged.
      log.error(
        { ...originOf(event), last_output: event.lastOutput, traceback: event.traceback },
        event.message,
      );
      break;
    case "output":
      log.info({ ...originOf(event), stream: event.stream }, event.line);
      break;
    case "output-dropped":
      log.warn(
        { worker: event.worker, skipped_bytes: event.bytes },
        "the function prints too fast, so some of its output was not logged",
      );
      break;
    case "warning":
      log.warn(event.worker === undefined ? {} : { worker: event.worker }, event.message);
      break;
    case "notice":
      log.info({}, event.message);
      break;
    case "sandbox-starting":
      log.info({ command: event.command }, "starting a sandbox");
      break;
  }
}

/** Returns the log fields that say which worker and request an event came from. */
function originOf({ worker, request }: { worker: number; request: RequestIdentity | undefined }): object {
  return { worker, request_id: request?.requestId, ...request?.logFields };
}
