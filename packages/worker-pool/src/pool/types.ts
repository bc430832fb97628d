import type { RawReply } from "@shimmy/protocol/internal";
import type { Call } from "./worker.ts";

export type WorkerState = "starting" | "idle" | "busy" | "stopping";

/** A snapshot of the pool, for metrics. */
export interface PoolState {
  /** The number of requests that are waiting for a worker. */
  readonly waiting: number;
  /** The number of workers in each state. */
  readonly workers: Readonly<Record<WorkerState, number>>;
  /**
   * The resident memory of all the workers and their descendant processes. It is measured only if a memory
   * limit is set.
   */
  readonly workerMemoryBytes?: number;
}

/** The exclusive use of one worker, which lasts until `release` is called. */
export interface Lease {
  readonly workerId: number;
  /** Resolves to undefined if the call never reached the evaluation function, so that it can be retried. */
  call(call: Call): Promise<RawReply | undefined>;
  /** False once the worker must be replaced, for example after a crash. */
  isUsable(): boolean;
  /** Whether the worker has served a call, for this request or another. */
  isUsed(): boolean;
  release(): void;
}
