import { type CaseWarning, type Method, ShimmyError } from "@shimmy/protocol";
import type { Logger, RequestContext } from "@shimmy/protocol/internal";

const MAX_MESSAGE_LENGTH = 1000;
/**
 * The evaluation function is called once for each alternative answer in `params.cases`. Hundreds of those
 * calls may fail in the same way, which would flood the log.
 */
const MAX_LINES_PER_REQUEST = 5;

const DESCRIPTIONS: Partial<Record<ShimmyError["code"], string>> = {
  FUNCTION_ERROR: "the evaluation function replied with an error",
  INVALID_SUBMISSION: "the evaluation function replied with an error",
  INVALID_RESULT: "the evaluation function's result is invalid",
};

export function truncateForLog(message: string): string {
  return message.slice(0, MAX_MESSAGE_LENGTH) + (message.length > MAX_MESSAGE_LENGTH ? "…" : "");
}

/** Creates a logger for the errors and invalid results that the function returns during one request. */
export function createFunctionErrorLogger(
  log: Logger,
  method: Method,
  { requestId, logFields }: RequestContext,
): (error: unknown) => void {
  let errorCount = 0;
  return (error) => {
    if (!(error instanceof ShimmyError)) return;
    const description = DESCRIPTIONS[error.code];
    if (!description) return;
    // The health methods are optional, and monitoring systems call them constantly, so a missing one is not
    // logged.
    if (error.details.lacksMethod && (method === "healthcheck" || method === "chat/health")) return;
    if (++errorCount > MAX_LINES_PER_REQUEST) return;
    const fields = {
      request_id: requestId,
      ...logFields,
      error_code: error.code,
      traceback: error.details.traceback,
    };
    log.warn(fields, `${description}: ${truncateForLog(error.summary)}`);
  };
}

/** Logs why cases were skipped or only partly used, in one line for the whole request. */
export function logCaseWarnings(
  log: Logger,
  warnings: readonly CaseWarning[],
  { requestId, logFields }: RequestContext,
): void {
  if (warnings.length === 0) return;
  const reasons = warnings
    .slice(0, MAX_LINES_PER_REQUEST)
    .map((warning) => `case ${warning.case}: ${truncateForLog(warning.message)}`);
  const fields = { request_id: requestId, ...logFields, case_warnings: warnings.length };
  log.warn(fields, `some cases were skipped or only partly used: ${reasons.join("; ")}`);
}
