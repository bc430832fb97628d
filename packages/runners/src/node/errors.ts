// Converts values thrown by a JavaScript evaluation function into JSON-RPC errors.
import { inspect } from "node:util";
import { ErrorCodes, ResponseError } from "vscode-jsonrpc/node";

/** JSON-RPC's generic "server error" code. */
const FUNCTION_ERROR = -32000;
/** The function cannot interpret the student's response. shimmy turns this code into HTTP status 422. */
const INVALID_SUBMISSION = 422;
/** The handler defines no healthcheck, so shimmy gives the default result. */
const NO_HEALTHCHECK = -32001;
/** The call was not started, and shimmy must send it to another worker. */
const RETIRED = -32002;
const STACK_FRAME = /^\s+at /;

/**
 * An error that the runner creates. The runner is the code that loads and calls the evaluation function. Its
 * stack frames would not help the function's author, so the error is reported without a stack trace.
 */
export class RunnerError extends ResponseError<unknown> {
  constructor(message: string, code = FUNCTION_ERROR, data?: unknown) {
    super(code, message, data);
    // ResponseError's constructor resets the prototype, which would break `instanceof RunnerError`.
    Object.setPrototypeOf(this, RunnerError.prototype);
  }
}

export const methodNotFound = () => new RunnerError("Method not found", ErrorCodes.MethodNotFound);
export const retired = () => new RunnerError("the worker must be replaced", RETIRED);
export const noHealthcheck = () =>
  new RunnerError("no healthcheck function", NO_HEALTHCHECK, {
    hasTestFiles: false,
    advice: "To run tests, export a healthcheckFunction that calls them.",
  });

/**
 * Converts a thrown value to the `error` of a JSON-RPC reply. The stack trace goes in `traceback`. shimmy
 * keeps that field out of HTTP responses, because source lines can give away the teacher's answer.
 */
export function toRpcError(thrown: unknown): ResponseError<unknown> {
  if (thrown instanceof RunnerError) return thrown;
  if (!(thrown instanceof Error)) {
    const error = new RunnerError(typeof thrown === "string" ? thrown : inspect(thrown));
    return withFields(error, { exception_type: typeof thrown });
  }
  const isInvalidSubmission =
    "code" in thrown && [INVALID_SUBMISSION, "INVALID_SUBMISSION"].includes(thrown.code as string);
  const error = isInvalidSubmission
    ? new ResponseError(INVALID_SUBMISSION, thrown.message)
    : new ResponseError(FUNCTION_ERROR, `${thrown.name}: ${thrown.message}`);
  return withFields(error, { exception_type: thrown.name, traceback: stackWithoutInternals(thrown) });
}

/** Adds fields to an error's JSON form, in which vscode-jsonrpc puts only `code`, `message` and `data`. */
function withFields(
  error: ResponseError<unknown>,
  extraFields: Record<string, string>,
): ResponseError<unknown> {
  const fields = { ...error.toJson(), ...extraFields };
  error.toJson = () => fields;
  return error;
}

/** Returns the stack trace without the frames of Node and of this runner. */
function stackWithoutInternals({ stack = "" }: Error): string {
  // The runner is bundled into one script, so the first frame of a new error gives that script's path, as
  // `at name (path:line:column)`. If no path is found, a NUL character is used, because no frame has one.
  const runnerScript = /\((.*):\d+:\d+\)/.exec(new Error().stack ?? "")?.[1] ?? "\0";
  const isInternal = (line: string) =>
    STACK_FRAME.test(line) && (/[( ]node:/.test(line) || line.includes(runnerScript));
  return String(stack)
    .split("\n")
    .filter((line) => !isInternal(line))
    .join("\n");
}
