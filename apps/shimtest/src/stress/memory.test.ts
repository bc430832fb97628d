import { expect, test } from "vitest";
import { MemoryTrend } from "./memory.ts";
import { stressTests } from "./stress.ts";

/**
 * Simulates a run with a memory sample every 10 requests. `megabytesAt` receives the fraction of the run that
 * has passed, from 0 to 1, and returns the memory in use at that point.
 */
function trendOf(requests, megabytesAt) {
  const trend = new MemoryTrend(requests);
  for (let index = 0; index < requests; index += 10) trend.record(index, megabytesAt(index / requests));
  return trend;
}

test("the memory check passes for growth of 9%, and fails for growth of 11%", () => {
  const growingTo = (megabytes) => trendOf(10_000, (fraction) => (fraction < 0.5 ? 100 : megabytes));
  expect(() => growingTo(109).expectNoLeak()).not.toThrow();
  expect(() => growingTo(111).expectNoLeak()).toThrow("more than 10%");
});

test("a run of fewer than 10,000 requests reports its memory, but passes even if the memory doubles", () => {
  const trend = trendOf(1000, (fraction) => (fraction < 0.5 ? 100 : 200));
  expect(trend.describe()).toBe("memory 100.0 MB in the second tenth, 200.0 MB in the last");
  expect(() => trend.expectNoLeak()).not.toThrow();
});

test("a stress test gets warm-up requests only if it is long enough for the memory check", () => {
  const steps = stressTests({ seed: 1, requests: 100_000, faults: 0 }).map(({ steps }) => steps);
  // `steps` counts all of a test's requests. The `file` transport gets 1% of the 100,000, too few for the
  // memory check. The five RPC transports share the rest, and each also gets 20,000 warm-up requests.
  expect(steps).toEqual([...Array(5).fill(19_800 + 20_000), 1000]);
});
