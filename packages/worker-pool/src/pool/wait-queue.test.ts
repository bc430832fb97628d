// A waiter's priority says which kind of request wants a worker. An `admitted` request needs to replace its
// unusable worker, a `new` request has not had a worker yet, and a `spare` request wants an extra worker.
import { afterEach, expect, test, vi } from "vitest";
import { WaitQueue } from "./wait-queue.ts";

const HOUR_MS = 3_600_000;

afterEach(() => void vi.useRealTimers());

test("serves waiters by priority (admitted, new, spare), and then in order of arrival", async () => {
  const queue = new WaitQueue(Number.POSITIVE_INFINITY);
  const waiting = ["spare", "new", "admitted", "new", "admitted"].map((priority) => queue.wait(priority));
  expect(queue).toMatchObject({ length: 5, requestsWithoutWorker: 4 });
  // Each waiter receives the position at which it was served.
  for (let position = 0; position < 5; position++) queue.resolveNext(position);
  expect(await Promise.all(waiting)).toEqual([4, 2, 0, 3, 1]);
});

test("the timeout rejects a new request, but not an admitted one", async () => {
  vi.useFakeTimers();
  const queue = new WaitQueue(1000);
  const [admittedRequest, newRequest] = [queue.wait("admitted"), queue.wait("new")];
  vi.advanceTimersByTime(1000);
  await expect(newRequest).rejects.toMatchObject({ code: "OVERLOADED" });
  queue.resolveNext("worker");
  expect(await admittedRequest).toBe("worker");
});

test("treats a timeout beyond setTimeout's maximum of about 25 days as no limit", () => {
  vi.useFakeTimers();
  const queue = new WaitQueue(30 * 24 * HOUR_MS);
  void queue.wait("new");
  // `setTimeout` treats a delay above its maximum as 1 ms, so an hour is long enough to detect that mistake.
  vi.advanceTimersByTime(HOUR_MS);
  expect(queue.length).toBe(1);
});

test("rejects an aborted waiter, and serves the next one instead", async () => {
  const queue = new WaitQueue(Number.POSITIVE_INFINITY);
  const controller = new AbortController();
  const [first, second] = [queue.wait("new", controller.signal), queue.wait("new")];
  controller.abort("aborted");
  queue.resolveNext("worker");
  await expect(first).rejects.toBe("aborted");
  expect(await second).toBe("worker");
});
