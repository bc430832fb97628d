import { type Method, ShimmyError } from "@shimmy/protocol";
import type { Logger, RequestContext } from "@shimmy/protocol/internal";

const MAX_MESSAGE_LENGTH = 1000;
/**
 * The evaluation function is called once for each alternative answer in `params.cases`. Hundreds of those
 * calls may fail in the same way, which would flood the log.
 */
const MAX_LINES_PER_REQUEST = 5;

/** Creates a logger for the errors that the evaluation function returns during one request. */
export function createFunctionErrorLogger(
  log: Logger,
  method: Method,
  { requestId, logFields }: RequestContext,
): (error: unknown) => void {
  let errorCount = 0;
  return (error) => {
    if (!(error instanceof ShimmyError)) return;
    if (error.code !== "FUNCTION_ERROR" && error.code !== "INVALID_SUBMISSION") return;
    // The health methods are optional, and monitoring systems call them constantly, so a missing one is not
    // logged.
    if (error.details.lacksMethod && (method === "healthcheck" || method === "chat/health")) return;
    if (++errorCount > MAX_LINES_PER_REQUEST) return;
    const message =
      error.message.slice(0, MAX_MESSAGE_LENGTH) + (error.message.length > MAX_MESSAGE_LENGTH ? "…" : "");
    const fields = {
      request_id: requestId,
      ...logFields,
      error_code: error.code,
      traceback: error.details.traceback,
    };
    log.warn(fields, `the evaluation function replied with an error: ${message}`);
  };
}
