// Runs tasks on a worker thread. This is the only module that uses the piscina library.
import { move, Piscina, transferableSymbol, valueSymbol } from "piscina";

/** Runs a task on the worker thread. The buffers in `transferList` are moved to the thread, not copied. */
type RunTask<Task, Result> = (task: Task, transferList: ArrayBufferLike[]) => Promise<Result>;

export interface ThreadCode {
  /**
   * The path of the module whose default export runs each task. If `workerSource` is set, no file is loaded,
   * and this is only the name under which that source registers the task function.
   */
  readonly filename: string;
  /** The thread's source code. Only the single-file bundle sets it; see tooling/src/bundle/embed.ts. */
  readonly workerSource?: string;
}

/**
 * Creates a pool of one worker thread. The thread starts on demand, and exits when it has been idle for a
 * while.
 */
export function createThreadPool<Task, Result>(code: ThreadCode): RunTask<Task, Result> {
  const pool = new Piscina<Task, Result>({
    ...code,
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: 30_000,
    // By default, the idle thread blocks in `Atomics.wait`, and cannot garbage-collect the last task's data.
    atomics: "disabled",
    recordTiming: false,
    // The tasks validate JSON. Only a huge number of distinct keys, such as a million, reaches these limits.
    resourceLimits: { maxOldGenerationSizeMb: 160, maxYoungGenerationSizeMb: 8 },
    // NODE_OPTIONS is meant for the evaluation function, so the thread must not inherit it.
    env: {},
    execArgv: [],
  });
  // An unhandled "error" event would end the process. The event can be ignored, because a thread's failure
  // also rejects the running task.
  pool.on("error", () => {});

  // When a thread dies, piscina does not start a new thread for the tasks that it has queued. So tasks are
  // queued here, and piscina receives one at a time.
  let queue: Promise<unknown> = Promise.resolve();
  const ignore = () => {};
  return (task, transferList) => {
    // The cast is needed because piscina declares the browser's type for this list, but passes it to Node.
    const result = queue.then(() => pool.run(task, { transferList: transferList as never }));
    queue = result.then(ignore, ignore);
    return result;
  };
}

/** Wraps a task's return value, so that the given buffers are moved to the main thread instead of copied. */
export function withTransferList(value: unknown, transferList: ArrayBufferLike[]): unknown {
  return move({ [transferableSymbol]: transferList, [valueSymbol]: value } as never);
}
