import { afterEach, expect, test, vi } from "vitest";
import { WaitQueue } from "./wait-queue.ts";

afterEach(() => void vi.useRealTimers());

test("admitted requests go first and spare cases last, each in order of arrival", async () => {
  const queue = new WaitQueue(Number.POSITIVE_INFINITY);
  const waiting = ["spare", "new", "admitted", "new", "admitted"].map((priority) => queue.wait(priority));
  expect(queue).toMatchObject({ length: 5, requests: 4 });
  for (let turn = 0; turn < 5; turn++) queue.resolveNext(turn);
  expect(await Promise.all(waiting)).toEqual([4, 2, 0, 3, 1]);
});

test("only a new request can wait too long", async () => {
  vi.useFakeTimers();
  const queue = new WaitQueue(1000);
  const [admitted, fresh] = [queue.wait("admitted"), queue.wait("new")];
  vi.advanceTimersByTime(1000);
  await expect(fresh).rejects.toMatchObject({ code: "OVERLOADED" });
  queue.resolveNext("worker");
  expect(await admitted).toBe("worker");
});

test("a timeout too long for a timer is no limit", () => {
  vi.useFakeTimers();
  const queue = new WaitQueue(720 * 3_600_000);
  void queue.wait("new");
  vi.advanceTimersByTime(3_600_000);
  expect(queue.length).toBe(1);
});

test("a waiter that is aborted gives up its place", async () => {
  const queue = new WaitQueue(Number.POSITIVE_INFINITY);
  const hangUp = new AbortController();
  const [first, second] = [queue.wait("new", hangUp.signal), queue.wait("new")];
  hangUp.abort("gone");
  queue.resolveNext("worker");
  await expect(first).rejects.toBe("gone");
  expect(await second).toBe("worker");
});
