// Works out why an RPC worker did not become ready.
import type { ShimmyError } from "@shimmy/protocol";
import { describeExit, type ExitStatus } from "@shimmy/protocol/internal";
import type { FailureKind } from "../events.ts";
import type { Violation } from "../limits/violation.ts";
import { formatMs } from "../timer.ts";
import { startError } from "./errors.ts";

/** What is known about a worker that failed to start. */
interface FailedStartFacts {
  /**
   * The error that ended the start. Its message, such as "did not answer a ping", completes the sentence "the
   * evaluation function cannot start: it …".
   */
  readonly cause: Error;
  /** False if the start failed before a process was spawned or forked. */
  readonly hasProcess: boolean;
  /** The resource limit that the worker exceeded, if any. */
  readonly violation: Violation | undefined;
  /** How the process exited, if it was seen to exit. */
  readonly exit: ExitStatus | undefined;
  /**
   * The first worker listens on the configured socket address, and each additional worker is given its own
   * address. This is true if an additional worker listened on the configured address anyway.
   */
  readonly ignoredAddress: boolean;
  /** Whether shimmy reached another program at the worker's address. */
  readonly hasLostAddress: boolean;
  /** The length of the start timeout if that timeout expired, and otherwise undefined. */
  readonly expiredTimeoutMs: number | undefined;
}

interface StartFailure {
  readonly kind: FailureKind;
  readonly error: ShimmyError;
  readonly exit?: ExitStatus;
}

/** Reports the first fact that applies. An exceeded limit comes first, because it may explain the exit. */
export function diagnoseFailedStart(facts: FailedStartFacts): StartFailure {
  const { cause, hasProcess, violation, exit, ignoredAddress, expiredTimeoutMs } = facts;
  if (violation)
    return { kind: "start", error: startError(`${violation.description} before its first call`) };
  if (facts.hasLostAddress)
    return { kind: "start", error: startError("lost its address to another program") };
  if (exit) return { kind: "start", error: startError(describeExit(exit), { exit }), exit };
  if (ignoredAddress) return { kind: "start", error: startError("ignored the address that it was given") };
  if (expiredTimeoutMs !== undefined) {
    const reason = `${cause.message} within ${formatMs(expiredTimeoutMs)}`;
    return { kind: "start-timeout", error: startError(reason, { cause }) };
  }
  // A process that has neither exited nor timed out is assumed to have closed a pipe.
  return {
    kind: "start",
    error: startError(hasProcess ? "closed its stdin or stdout" : cause.message, { cause }),
  };
}
