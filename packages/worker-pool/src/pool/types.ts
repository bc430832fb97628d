import type { RawReply } from "@shimmy/protocol/internal";
import type { Call } from "../workers/worker.ts";

export type WorkerState = "starting" | "idle" | "busy" | "stopping";

/** A snapshot of the pool, for metrics. */
export interface PoolState {
  /** The number of requests that are waiting for a worker. */
  readonly waiting: number;
  /** The number of workers in each state. */
  readonly workers: Readonly<Record<WorkerState, number>>;
  /**
   * The resident memory of all the workers and their descendants. It is measured only if a memory limit is
   * set.
   */
  readonly workerMemoryBytes?: number;
}

/** The exclusive use of one worker, until it is released. */
export interface Lease {
  readonly workerId: number;
  /** Resolves to undefined if the call never reached the function. */
  call(call: Call): Promise<RawReply | undefined>;
  isUsable(): boolean;
  release(): void;
}
