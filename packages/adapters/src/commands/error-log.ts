import { type Logger, type Method, type RequestContext, ShimmyError } from "@shimmy/protocol";

const MAX_MESSAGE_LENGTH = 1000;
/** Each of a request's hundreds of cases may fail in the same way. */
const MAX_LINES_PER_REQUEST = 5;

/** Returns a function that logs the errors with which the evaluation function replies to one request. */
export function functionErrorLogger(
  log: Logger,
  method: Method,
  { requestId, logFields }: RequestContext,
): (error: unknown) => void {
  let lines = 0;
  return (error) => {
    if (!(error instanceof ShimmyError)) return;
    if (error.code !== "FUNCTION_ERROR" && error.code !== "INVALID_SUBMISSION") return;
    // Monitors ask for the health routes all day, and a function need not implement them.
    if (error.details.lacksMethod && (method === "healthcheck" || method === "chat/health")) return;
    if (++lines > MAX_LINES_PER_REQUEST) return;
    const message =
      error.message.slice(0, MAX_MESSAGE_LENGTH) + (error.message.length > MAX_MESSAGE_LENGTH ? "…" : "");
    const fields = { request_id: requestId, ...logFields, error_code: error.code };
    log.warn(fields, `the evaluation function replied with an error: ${message}`);
  };
}
