// The errors that a request gets when its worker fails.
import { ShimmyError } from "@shimmy/protocol";
import { crashError, type ExitStatus, type RequestContext } from "@shimmy/protocol/internal";
import { formatMs } from "../timer.ts";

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
