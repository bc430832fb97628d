/** Node fires a longer timer at once. Nearly 25 days is as good as no limit. */
const LONGEST_MS = 2 ** 31 - 1;
const STEP_MS = 100;

/** `setTimeout`, for a limit that may be `Infinity`. */
export function after(ms: number, action: () => void): NodeJS.Timeout | undefined {
  return ms > LONGEST_MS ? undefined : setTimeout(action, ms);
}

/**
 * Like `after`, but counts only time in which shimmy runs. Lambda freezes it between requests, together
 * with any worker that is still starting. Returns a function that cancels the timer.
 */
export function afterRunning(ms: number, action: () => void): () => void {
  let timer: NodeJS.Timeout;
  const wait = (left: number) => {
    timer = setTimeout(() => (left > STEP_MS ? wait(left - STEP_MS) : action()), Math.min(left, STEP_MS));
  };
  wait(ms);
  return () => clearTimeout(timer);
}

/** The promise's value, or undefined if it takes longer than `ms` or the deadline aborts first. */
export function within<T>(ms: number, promise: Promise<T>, deadline?: AbortSignal): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const giveUp = () => resolve(undefined);
    const timer = after(deadline?.aborted ? 0 : ms, giveUp);
    deadline?.addEventListener("abort", giveUp);
    promise.then(resolve, reject).finally(() => {
      clearTimeout(timer);
      deadline?.removeEventListener("abort", giveUp);
    });
  });
}

export function formatMs(ms: number): string {
  return ms < 1000 ? `${ms}ms` : `${ms / 1000}s`;
}
