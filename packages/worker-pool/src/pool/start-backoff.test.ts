import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { startError } from "../workers/errors.ts";
import { StartBackoff } from "./start-backoff.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const ERROR = startError("exited");

test("three failures are retried at once, and then the pause doubles up to 5 s", () => {
  const backoff = new StartBackoff(() => {});
  const pauses = Array.from({ length: 11 }, () => {
    const start = Date.now();
    backoff.failed(ERROR);
    vi.runAllTimers();
    return Date.now() - start;
  });
  expect(pauses).toEqual([0, 0, 0, 100, 200, 400, 800, 1600, 3200, 5000, 5000]);
});

test("requests are refused only once starts back off, and a success forgets everything", () => {
  const retry = vi.fn();
  const backoff = new StartBackoff(retry);
  for (let failures = 0; failures < 3; failures++) backoff.failed(ERROR);
  expect(backoff).toMatchObject({ error: undefined, paused: false, failing: true });
  backoff.failed(ERROR);
  expect(backoff).toMatchObject({ error: ERROR, paused: true });

  backoff.reset();
  vi.runAllTimers();
  expect(backoff).toMatchObject({ error: undefined, paused: false, failing: false });
  expect(retry).not.toHaveBeenCalled();
});
