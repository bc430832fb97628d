// The errors that a request gets when its worker fails.
import { ShimmyError } from "@shimmy/protocol";
import { crashError, type ExitStatus, json, type RequestContext } from "@shimmy/protocol/internal";
import { formatMs } from "../timer.ts";

/** `reason` completes "the evaluation function cannot start: it …", for example with "exited with status 1". */
export function startError(
  reason: string,
  { exit, cause }: { exit?: ExitStatus; cause?: unknown } = {},
): ShimmyError {
  const message = `the evaluation function cannot start: it ${reason}`;
  const error = new ShimmyError("UNAVAILABLE", message, exit && { thrown: [json.from(exit)] });
  if (cause) error.cause = cause;
  return error;
}

/**
 * The error for a worker that closed its connection during a call. `exit` is undefined if the process has not
 * exited. `hint` says why the call may have been too large for the function to read, and is used only if the
 * process has not exited. An error with a hint is marked `inconclusive`, because the function probably never
 * evaluated the student's response.
 */
export function connectionClosedError(exit: ExitStatus | undefined, hint: string | undefined): ShimmyError {
  const error = crashError(exit);
  if (exit || !hint) return error;
  return new ShimmyError(error.code, `${error.message}: ${hint}`, { ...error.details, inconclusive: true });
}

/** A worker that had served an earlier call exited, so the call under way may not have been the cause. */
export class UsedWorkerExitError extends ShimmyError {
  constructor({ code, message, details }: ShimmyError) {
    super(code, message, details);
  }
}

/**
 * The error for a call that got no reply within `sendTimeout` milliseconds. If the request's own deadline
 * ended the call, the deadline's error is returned instead. `mayBeStarting` is true if the worker has never
 * replied, and so may still be loading the function.
 */
export function timeoutError(
  sendTimeout: number,
  { deadline }: RequestContext,
  mayBeStarting = false,
): ShimmyError {
  if (deadline?.reason instanceof ShimmyError) return deadline.reason;
  const message = `the evaluation function did not reply within ${formatMs(sendTimeout)}`;
  if (!mayBeStarting) return new ShimmyError("TIMEOUT", message);
  const advice = "it may still have been starting, in which case it needs a longer start timeout";
  // `maybeUnseen` records that the function may never have received the call.
  return new ShimmyError("TIMEOUT", `${message}; ${advice}`, { maybeUnseen: true, option: "startTimeout" });
}
