import type { ShimmyError } from "@shimmy/protocol";

/**
 * Describes an error for the function's author. HTTP responses say less, because what the function returned
 * may give away the answer.
 */
export function describeError(error: ShimmyError): string {
  const { returned, fields = {} } = error.details;
  if (returned === undefined) return error.summary;
  const problems = Object.entries(fields).map(([field, messages]) =>
    field === "(root)" ? "it must be an object (in Python, a dict)" : `${field} ${messages.join(", and ")}`,
  );
  return `the function's result is invalid: ${problems.join("; ")}. It returned ${returned}`;
}

export function tracebackLines(error: ShimmyError | undefined): string[] {
  return error?.details.traceback?.trimEnd().split(/\r?\n/) ?? [];
}
