import { ShimmyError } from "@shimmy/protocol";
import { crashError, type RawReply, type RequestContext } from "@shimmy/protocol/internal";
import type { LimitMonitor } from "../limits/limit-monitor.ts";
import { violationError } from "../limits/violation.ts";
import { withTimeout } from "../timer.ts";
import { timeoutError } from "./errors.ts";

/** A call that has been sent to a process, through RPC or files. */
interface RunningCall<Outcome, Reply> {
  readonly request: RequestContext;
  readonly timeoutMs: number;
  readonly monitor: LimitMonitor | undefined;
  /** True if the process has never replied, and so may still be loading the function. */
  readonly mayBeStarting?: boolean;
  /** Resolves when the function has finished with the call. */
  readonly outcome: Promise<Outcome>;
  /** Turns the outcome into the reply, or rejects if the process crashed. The timeout no longer applies. */
  toReply(outcome: Outcome): Promise<Reply>;
  /** Called for a timeout, an exceeded limit or a crash. */
  onFailure(error: ShimmyError, cause: "timeout" | "limit" | "crash"): void;
}

/** Waits for a call's reply, and decides whether the call has timed out, exceeded a limit or crashed. */
export async function superviseCall<Outcome extends object, Reply extends RawReply | undefined>(
  call: RunningCall<Outcome, Reply>,
): Promise<Reply> {
  const { request, timeoutMs, monitor } = call;
  const fail: RunningCall<Outcome, Reply>["onFailure"] = (error, cause) => {
    call.onFailure(error, cause);
    throw error;
  };
  const outcome = await withTimeout(timeoutMs, call.outcome, request.deadline);
  monitor?.endCall();
  // After a violation, the monitor kills the worker's processes. A reply is then discarded, because the
  // function may have marked the incomplete output of a student's program that was killed.
  if (monitor?.violation) fail(violationError(monitor.violation), "limit");
  if (!outcome) fail(timeoutError(timeoutMs, request, call.mayBeStarting), "timeout");
  const reply = await call.toReply(outcome as Outcome).catch((error: unknown) => {
    if (error instanceof ShimmyError && error.code === "FUNCTION_CRASHED") fail(error, "crash");
    throw error;
  });
  // The reply may hold the function's own error, which explains more than the exit status does.
  if (reply?.failure) call.onFailure(crashError(reply.failure), "crash");
  return reply;
}
