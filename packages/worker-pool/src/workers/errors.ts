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
 * The error for a worker that closed its connection during a call. `hint` says why the function may have been
 * unable to read the call. The error is then marked `inconclusive`, because the function never evaluated the
 * student's response.
 */
export function connectionClosedError(exit: ExitStatus | undefined, hint: string | undefined): ShimmyError {
  const error = crashError(exit);
  if (exit || !hint) return error;
  return new ShimmyError(error.code, `${error.message}: ${hint}`, { ...error.details, inconclusive: true });
}

/**
 * The error for a call that got no reply within `sendTimeout`. If the request's own deadline ended the call, the
 * deadline's error is returned instead.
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
