// Works out why an RPC worker did not become ready.
import type { ShimmyError } from "@shimmy/protocol";
import { describeExit, type ExitStatus } from "@shimmy/protocol/internal";
import type { FailureKind } from "../events.ts";
import type { Violation } from "../limits/violation.ts";
import { formatMs } from "../timer.ts";
import { startError } from "./errors.ts";

/** What is known about a worker that failed to start. */
interface FailedStartFacts {
  /** The error that ended the start. Its message completes "the evaluation function cannot start: it …". */
  readonly cause: Error;
  /** False if the start failed before a process was spawned or forked. */
  readonly hasProcess: boolean;
  /** The limit that the worker exceeded, if any. */
  readonly violation: Violation | undefined;
  readonly exit: ExitStatus | undefined;
  /** Whether the worker listened on the configured address instead of the address that it was given. */
  readonly ignoredAddress: boolean;
  /** The start timeout, if it has passed. */
  readonly expiredTimeoutMs: number | undefined;
}

interface StartFailure {
  readonly kind: FailureKind;
  readonly error: ShimmyError;
  readonly exit?: ExitStatus;
}

export function diagnoseFailedStart(facts: FailedStartFacts): StartFailure {
  const { cause, hasProcess, violation, exit, ignoredAddress, expiredTimeoutMs } = facts;
  if (violation)
    return { kind: "start", error: startError(`${violation.description} before its first call`) };
  if (exit) return { kind: "start", error: startError(describeExit(exit), { exit }), exit };
  if (ignoredAddress) return { kind: "start", error: startError("ignored the address that it was given") };
  if (expiredTimeoutMs !== undefined) {
    const reason = `${cause.message} within ${formatMs(expiredTimeoutMs)}`;
    return { kind: "start-timeout", error: startError(reason, { cause }) };
  }
  return {
    kind: "start",
    error: startError(hasProcess ? "closed its stdin or stdout" : cause.message, { cause }),
  };
}
