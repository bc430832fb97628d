import type { ExitStatus, JsonChunks, RawReply, RequestContext, Session } from "@shimmy/protocol/internal";
import type { RestartCause } from "../events.ts";

/** One call to the evaluation function. A request may make several. */
export interface Call {
  readonly method: string;
  readonly payload: JsonChunks;
  readonly request: RequestContext;
}

/** What the pool needs from a worker, whether it uses RPC or files. */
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
  /** Set if the process that forked this worker (the fork server) has died, which kills the worker too. */
  readonly deadForkServerPid?: number;
  /** True if this worker may be listening on another worker's port or socket, and so may receive its calls. */
  readonly mayHoldAnotherWorkersAddress: boolean;
  /** Stops the worker gracefully, and resolves when all of its processes have ended. */
  stop(): Promise<void>;
  kill(): void;
}

export interface WorkerFactory {
  /** `onExit` is called if the worker exits by itself after it has started. */
  create(id: number, onExit: (exit: ExitStatus) => void): Worker;
  /**
   * How many workers may run at once, normally `Infinity`. Workers cannot share a port or socket, so the
   * number is 2 until the function is known to listen on the address that it is given, and 1 if it does not.
   */
  readonly maxSupportedWorkers: number;
  /** Lets the factory answer some of a request's calls without a worker of the pool. */
  readonly wrapSession?: (session: Session, context: RequestContext) => Session;
  /** Releases what the workers shared, after they have stopped. */
  close(): Promise<void>;
  /** Kills any process that the workers shared. */
  kill?(): void;
}
