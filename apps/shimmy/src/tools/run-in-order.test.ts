import * as fc from "fast-check";
import { expect, test } from "vitest";
import { runInOrder } from "./run-in-order.ts";

test("each item gets its own result, in the input's order, whichever finishes first", () =>
  fc.assert(
    fc.asyncProperty(fc.scheduler(), fc.nat(30), async (scheduler, length) => {
      const items = Array.from({ length }, (_, index) => index);
      const handled = [];
      const running = runInOrder(items, {
        workers: 1,
        run: (item) => scheduler.schedule(Promise.resolve(`mark ${item}`)),
        onResult: (item, result) => void handled.push([item, result]),
      });
      await scheduler.waitFor(running);
      expect(handled).toEqual(items.map((item) => [item, `mark ${item}`]));
    }),
  ));

test("no later result is handled after one could not be, so rows cannot shift", async () => {
  const handled = [];
  const onResult = (item) => (item === 1 ? Promise.reject(new Error("disk full")) : void handled.push(item));
  await expect(runInOrder([0, 1, 2], { workers: 1, run: async () => {}, onResult })).rejects.toThrow(
    "disk full",
  );
  expect(handled).toEqual([0]);
});
