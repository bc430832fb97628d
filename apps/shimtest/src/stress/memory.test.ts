import { expect, test } from "vitest";
import { MemoryTrend } from "./memory.ts";
import { stressTests } from "./stress.ts";

function trendOf(requests, megabytesAt) {
  const trend = new MemoryTrend(requests);
  for (let index = 0; index < requests; index += 10) trend.record(index, megabytesAt(index / requests));
  return trend;
}

test("growth of 9% passes, and growth of 11% fails", () => {
  const growingTo = (megabytes) => trendOf(10_000, (fraction) => (fraction < 0.5 ? 100 : megabytes));
  expect(() => growingTo(109).expectNoGrowth()).not.toThrow();
  expect(() => growingTo(111).expectNoGrowth()).toThrow("more than 10%");
});

test("a short run reports its memory, but does not check it", () => {
  const trend = trendOf(1000, (fraction) => (fraction < 0.5 ? 100 : 200));
  expect(trend.describe()).toBe("memory 100.0 MB in the second tenth, 200.0 MB in the last");
  expect(() => trend.expectNoGrowth()).not.toThrow();
});

test("the warm-up is added to a run that checks memory, and to no other", () => {
  const steps = stressTests({ seed: 1, requests: 100_000, faults: 0 }).map(({ steps }) => steps);
  expect(steps).toEqual([...Array(5).fill(19_800 + 20_000), 1000]);
});
