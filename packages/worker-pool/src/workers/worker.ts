import {
  crashError,
  type Exit,
  type JsonPieces,
  json,
  type Reply,
  type RequestContext,
  ShimmyError,
} from "@shimmy/protocol";
import type { RestartCause } from "../pool/observer.ts";
import { formatMs } from "../timer.ts";

export interface Call {
  readonly method: string;
  readonly payload: JsonPieces;
  readonly request: RequestContext;
}

/** What the pool knows of a worker, whatever the interface. */
export interface Worker {
  /** Resolves when the worker can be called. Rejects with `cannotStart`'s error. */
  start(): Promise<void>;
  /** Resolves to undefined if the call never left shimmy, so that another worker may take it. */
  call(call: Call): Promise<Reply | undefined>;
  /** False once the worker must be replaced. */
  readonly usable: boolean;
  /** Why it is no longer usable, where that is known. */
  readonly spentBy?: RestartCause;
  /** True if the worker may have taken over another's address, and so be serving that one's calls. */
  readonly mayServeOthers: boolean;
  /** Resolves when nothing is left of it. */
  stop(): Promise<void>;
  kill(): void;
}

export interface WorkerFactory {
  /** `onExit` is called if a worker that has started ends by itself. */
  create(number: number, onExit: (exit: Exit) => void): Worker;
  /** How many workers the function is known to allow at once. */
  readonly limit: number;
  close(): Promise<void>;
}

/** `reason` ends the sentence "it …". */
export function cannotStart(reason: string, exit?: Exit): ShimmyError {
  const message = `the evaluation function cannot start: it ${reason}`;
  return new ShimmyError("UNAVAILABLE", message, exit && { thrown: [json.from(exit)] });
}

/** `hint` says why the function may have been unable to read the call, in which case it gave no verdict. */
export function hangUpError(exit: Exit | undefined, hint: string | undefined): ShimmyError {
  const error = crashError(exit);
  if (exit || !hint) return error;
  return new ShimmyError(error.code, `${error.message}: ${hint}`, { ...error.details, inconclusive: true });
}

export function timedOut(
  sendTimeout: number,
  { deadline }: RequestContext,
  maybeStarting = false,
): ShimmyError {
  if (deadline?.reason instanceof ShimmyError) return deadline.reason;
  const message = `the evaluation function did not reply within ${formatMs(sendTimeout)}`;
  if (!maybeStarting) return new ShimmyError("TIMEOUT", message);
  const advice = "it may still have been starting, and need a longer --worker-start-timeout";
  return new ShimmyError("TIMEOUT", `${message}; ${advice}`, { maybeUnseen: true });
}
