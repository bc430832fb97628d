import { MAX_TIMER_MS } from "@shimmy/protocol/internal";

/** `startFreezeAwareTimer` counts steps of this length, so a freeze of any length counts as only one step. */
const STEP_MS = 100;

/** Like `setTimeout`, but starts no timer if the delay is above `MAX_TIMER_MS`, as `Infinity` is. */
export function startTimer(ms: number, action: () => void): NodeJS.Timeout | undefined {
  return ms > MAX_TIMER_MS ? undefined : setTimeout(action, ms);
}

/**
 * Like `startTimer`, but a period in which the process is frozen (suspended) counts as at most `STEP_MS`. AWS
 * Lambda freezes shimmy and its workers between requests, and a freeze must not use up a worker's start
 * timeout. Returns a function that cancels the timer.
 */
export function startFreezeAwareTimer(ms: number, action: () => void): () => void {
  let timer: NodeJS.Timeout;
  const wait = (remaining: number) => {
    timer = setTimeout(
      () => (remaining > STEP_MS ? wait(remaining - STEP_MS) : action()),
      Math.min(remaining, STEP_MS),
    );
  };
  wait(ms);
  return () => clearTimeout(timer);
}

/** Settles as `promise` does, but resolves to undefined if `ms` passes or `deadline` is aborted first. */
export function withTimeout<T>(
  ms: number,
  promise: Promise<T>,
  deadline?: AbortSignal,
): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const settle = <Value>(action: (value: Value) => void, value: Value) => {
      clearTimeout(timer);
      deadline?.removeEventListener("abort", giveUp);
      action(value);
    };
    const giveUp = () => settle(resolve, undefined);
    const timer = startTimer(deadline?.aborted ? 0 : ms, giveUp);
    deadline?.addEventListener("abort", giveUp);
    promise.then(
      (value) => settle(resolve, value),
      (error) => settle(reject, error),
    );
  });
}

export function formatMs(ms: number): string {
  return ms < 1000 ? `${ms}ms` : `${ms / 1000}s`;
}
