import { ShimmyError } from "./errors.ts";
import { json } from "./json/write.ts";

/** How an evaluation function's process ended. An error response has this object as its `error_thrown`. */
export type ExitStatus = { readonly exit_code: number } | { readonly signal: string };

const LIKELY_CAUSES: Record<string, string> = { SIGKILL: " (out of memory?)", SIGXCPU: " (out of CPU time)" };

/** Returns a phrase such as "exited with status 1" or "was killed by SIGSEGV". */
export function describeExit(exit: ExitStatus): string {
  if ("exit_code" in exit) return `exited with status ${exit.exit_code}`;
  return `was killed by ${exit.signal}${LIKELY_CAUSES[exit.signal] ?? ""}`;
}

/**
 * Returns the error for a call during which the function's process ended or closed its connection. Omit
 * `exit` if the process has only closed its connection.
 */
export function crashError(exit?: ExitStatus): ShimmyError {
  const message = `the evaluation function ${exit ? describeExit(exit) : "hung up"} during the call`;
  return new ShimmyError("FUNCTION_CRASHED", message, {
    thrown: [json.from(exit ?? {})],
    // A signal may have an outside cause, such as a lack of memory, so another attempt might succeed.
    ...(wasKilled(exit) && { inconclusive: true }),
  });
}

/**
 * Whether a signal ended the process. A wrapper such as a shell script reports a signal by exiting with
 * 128 plus the signal's number. Signal numbers range from 1 to 64.
 */
export function wasKilled(exit: ExitStatus | undefined): boolean {
  return exit !== undefined && ("signal" in exit || (exit.exit_code > 128 && exit.exit_code <= 192));
}
