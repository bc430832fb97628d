/** Node fires a longer timer at once. Nearly 25 days is as good as no limit. */
const LONGEST_MS = 2 ** 31 - 1;

/** `setTimeout`, for a limit that may be `Infinity`. */
export function after(ms: number, action: () => void): NodeJS.Timeout | undefined {
  return ms > LONGEST_MS ? undefined : setTimeout(action, ms);
}

/** The promise's value, or undefined if it takes longer than `ms`. */
export function within<T>(ms: number, promise: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = after(ms, () => resolve(undefined));
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

export function formatMs(ms: number): string {
  return ms < 1000 ? `${ms}ms` : `${ms / 1000}s`;
}
