// What the pool needs from its workers, whatever their kind.
import { ShimmyError } from "@shimmy/protocol";
import {
  type ExitStatus,
  type JsonChunks,
  json,
  type RawReply,
  type RequestContext,
  type Session,
} from "@shimmy/protocol/internal";
import type { RestartCause } from "../events.ts";

/** One call to the evaluation function. A request may make several. */
export interface Call {
  readonly method: string;
  readonly payload: JsonChunks;
  readonly request: RequestContext;
}

/**
 * - `passing`: another attempt may succeed.
 * - `lasting`: another attempt would soon fail in the same way.
 * - `duplicate`: the cause has already been counted, for another worker.
 */
export type FailedStartKind = "passing" | "lasting" | "duplicate";

export interface Worker {
  /** Resolves when the worker can be called. Rejects if the worker fails to start. */
  start(): Promise<void>;
  /** Resolves to undefined if the call never reached the function, so that another worker may take it. */
  call(call: Call): Promise<RawReply | undefined>;
  /** False once the worker must be replaced. */
  readonly usable: boolean;
  /** Whether the process that would take the next call has already served one. */
  readonly isUsed: boolean;
  /** Why the worker is no longer usable, if that is known. */
  readonly restartCause?: RestartCause;
  /** Called once if the worker fails before its first call. Without this method, every failure is `passing`. */
  classifyFailedStart?(error: ShimmyError): FailedStartKind;
  /** Stops the worker gracefully, and resolves when all of its processes have ended. */
  stop(): Promise<void>;
  kill(): void;
}

export interface WorkerFactory {
  /** `onExit` is called if the worker exits by itself after it has started. */
  create(id: number, onExit: (exit: ExitStatus) => void): Worker;
  /** How many workers may run at once, normally `Infinity`. The number may change as workers start. */
  readonly maxSupportedWorkers: number;
  /** Lets the factory answer some of a request's calls without a worker of the pool. */
  readonly wrapSession?: (session: Session, context: RequestContext) => Session;
  /** Releases what the workers shared, after they have stopped. */
  close(): Promise<void>;
  /** Kills any process that the workers shared. */
  kill?(): void;
}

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

/** A worker that had served an earlier call exited, so the call under way may not have been the cause. */
export class UsedWorkerExitError extends ShimmyError {
  constructor({ code, message, details }: ShimmyError) {
    super(code, message, details);
  }
}
