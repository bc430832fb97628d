import { ShimmyError } from "./errors.ts";
import { json } from "./json/compose.ts";

/** How a function's process ended: with a status, or by a signal. */
export type Exit = { readonly exit_code: number } | { readonly signal: string };

const LIKELY_CAUSES: Record<string, string> = { SIGKILL: " (out of memory?)", SIGXCPU: " (out of CPU time)" };

export function describeExit(exit: Exit): string {
  if ("exit_code" in exit) return `exited with status ${exit.exit_code}`;
  return `was killed by ${exit.signal}${LIKELY_CAUSES[exit.signal] ?? ""}`;
}

/** The error for a call that its process did not finish. With no exit, the process lives but hung up. */
export function crashError(exit?: Exit): ShimmyError {
  const message = `the evaluation function ${exit ? describeExit(exit) : "hung up"} during the call`;
  return new ShimmyError("FUNCTION_CRASHED", message, {
    thrown: [json.from(exit ?? {})],
    ...(wasKilled(exit) && { inconclusive: true }),
  });
}

/** A wrapper such as a shell script reports a signal as 128 plus its number, which is at most 64. */
export function wasKilled(exit: Exit | undefined): boolean {
  return exit !== undefined && ("signal" in exit || (exit.exit_code > 128 && exit.exit_code <= 192));
}
