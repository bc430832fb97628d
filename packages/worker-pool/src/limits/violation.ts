import { ShimmyError } from "@shimmy/protocol";
import { json } from "@shimmy/protocol/internal";
import type { RestartCause } from "../events.ts";
import { formatMs } from "../timer.ts";

/** A limit that a worker has exceeded. */
export interface Violation {
  /** The reason that the pool reports for replacing the worker. */
  readonly restartCause: RestartCause;
  /** Completes a sentence about the function, such as "exceeded its memory limit of 512 MiB". */
  readonly description: string;
  /** The `error_thrown` object of the error response. */
  readonly thrown: { readonly limit: "memory" | "cpu" | "processes"; readonly signal?: "SIGXCPU" };
}

export function memoryViolation(limitBytes: number): Violation {
  const mebibytes = Number((limitBytes / 2 ** 20).toFixed(1));
  const description = `exceeded its memory limit of ${mebibytes} MiB`;
  return { restartCause: "memory", description, thrown: { limit: "memory" } };
}

export function processesViolation(limit: number): Violation {
  const description = `exceeded its limit of ${limit} ${limit === 1 ? "process" : "processes"}`;
  return { restartCause: "processes", description, thrown: { limit: "processes" } };
}

/** The worker's processes together used too much CPU time during one call. */
export function callCpuViolation(limitMs: number): Violation {
  const description = `exceeded its CPU time limit of ${formatMs(limitMs)}`;
  return { restartCause: "cpu_time", description, thrown: { limit: "cpu" } };
}

/** One process in a sandbox used too much CPU time over its whole life. */
export function processCpuViolation(limitMs: number): Violation {
  const description = `exceeded the sandbox's CPU time limit of ${formatMs(limitMs)} for each process`;
  return { restartCause: "cpu_time", description, thrown: { limit: "cpu", signal: "SIGXCPU" } };
}

/**
 * Returns the error for a call that exceeded a limit. The error is `inconclusive`, because the function never
 * reached a result. This matters if the call was checking a case (an alternative answer in `params.cases`).
 * If evaluating a case gives an error, the case is normally skipped. If the error is inconclusive and the
 * case could have changed the mark, the whole request fails instead.
 */
export function violationError({ description, thrown }: Violation): ShimmyError {
  return new ShimmyError("FUNCTION_CRASHED", `the evaluation function ${description}`, {
    thrown: [json.from(thrown)],
    inconclusive: true,
  });
}
