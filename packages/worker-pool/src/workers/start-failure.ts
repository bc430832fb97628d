// Works out why an RPC worker did not become ready.
import type { ShimmyError } from "@shimmy/protocol";
import { describeExit, type ExitStatus } from "@shimmy/protocol/internal";
import type { FailureKind } from "../events.ts";
import type { Violation } from "../limits/violation.ts";
import { startError } from "../pool/worker.ts";
import { formatMs } from "../timer.ts";
import type { AddressProblem } from "./channel.ts";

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
  readonly addressProblem: AddressProblem | undefined;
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
  const { cause, hasProcess, violation, exit, addressProblem, expiredTimeoutMs } = facts;
  if (violation)
    return { kind: "start", error: startError(`${violation.description} before its first call`) };
  if (addressProblem === "lost")
    return { kind: "start", error: startError("lost its address to another program") };
  if (exit) return { kind: "start", error: startError(describeExit(exit), { exit }), exit };
  if (addressProblem === "ignored")
    return { kind: "start", error: startError("ignored the address that it was given") };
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
