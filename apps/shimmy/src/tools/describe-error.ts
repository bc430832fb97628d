import type { ShimmyError } from "@shimmy/protocol";

/**
 * Describes an error for the function's author, including any invalid result that the function returned. HTTP
 * responses leave that result out, because it may reveal the answer to a student.
 */
export function describeError(error: ShimmyError): string {
  const { returned, fields = {} } = error.details;
  // `returned` is the start of an invalid result, as JSON. Other errors do not have this field.
  if (returned === undefined) return error.summary;
  // `fields` holds the validation messages for each field. "(root)" stands for the result as a whole.
  const problems = Object.entries(fields).map(([field, messages]) =>
    field === "(root)" ? "it must be an object (in Python, a dict)" : `${field} ${messages.join(", and ")}`,
  );
  return `the function's result is invalid: ${problems.join("; ")}. The function returned ${returned}`;
}

/** Returns the lines of the function's traceback, or an empty list if there is no error or no traceback. */
export function tracebackLines(error: ShimmyError | undefined): string[] {
  return error?.details.traceback?.trimEnd().split(/\r?\n/) ?? [];
}
