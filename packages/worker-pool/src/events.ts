/** `connection` is a worker that lived, but could no longer be called. */
export const RESTART_CAUSES = [
  "crash",
  "timeout",
  "connection",
  "failed_start",
  "max_requests",
  "cpu_time",
] as const;

export type RestartCause = (typeof RESTART_CAUSES)[number];
export type WorkerState = "starting" | "idle" | "busy" | "stopping";

export interface PoolObserver {
  workerStarted(ms: number): void;
  workerReplaced(cause: RestartCause): void;
}

export interface PoolState {
  /** Requests that have no worker. */
  readonly waiting: number;
  readonly workers: Readonly<Record<WorkerState, number>>;
}
