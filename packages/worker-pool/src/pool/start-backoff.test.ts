import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { StartBackoff } from "./start-backoff.ts";
import { startError } from "./worker.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const ERROR = startError("exited");

test("the first three failures cause no pause, and then the pause doubles from 100 ms up to 5 s", () => {
  const backoff = new StartBackoff(() => {});
  const pauses = Array.from({ length: 11 }, () => {
    const start = Date.now();
    backoff.recordFailure(ERROR);
    vi.runAllTimers();
    return Date.now() - start;
  });
  expect(pauses).toEqual([0, 0, 0, 100, 200, 400, 800, 1600, 3200, 5000, 5000]);
});

test("`error` is unset until the fourth failure, and `reset` clears failures and cancels the retry", () => {
  const retry = vi.fn();
  const backoff = new StartBackoff(retry);
  for (let failures = 0; failures < 3; failures++) backoff.recordFailure(ERROR);
  expect(backoff).toMatchObject({ error: undefined, isPaused: false, hasFailures: true });
  backoff.recordFailure(ERROR);
  expect(backoff).toMatchObject({ error: ERROR, isPaused: true });

  backoff.reset();
  vi.runAllTimers();
  expect(backoff).toMatchObject({ error: undefined, isPaused: false, hasFailures: false });
  expect(retry).not.toHaveBeenCalled();
});
