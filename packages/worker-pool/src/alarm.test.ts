import { beforeEach, expect, test, vi } from "vitest";
import { Alarm } from "./alarm.ts";

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
  return () => void vi.useRealTimers();
});

/** When it rang, if it was set for each time in turn. */
function ringsAfter(steps) {
  const rings = [];
  const alarm = new Alarm(() => rings.push(performance.now()));
  for (const step of steps) typeof step === "number" ? alarm.setFor(step) : alarm[step]();
  vi.runAllTimers();
  return rings;
}

test.each([
  [[100], [100]],
  [[100, 250], [250]],
  [[250, 100], [100]],
  [[100, "clear"], []],
  [[100, "clear", 250], [250]],
  [[100, "dispose", 250], [250]],
  [[100, Number.POSITIVE_INFINITY], []],
  [[2 ** 40], []],
  [[2 ** 40, 100], [100]],
])("set for %j, it rings at %j", (steps, rings) => {
  expect(ringsAfter(steps)).toEqual(rings);
});

test("any number of requests share one timer", () => {
  const alarm = new Alarm(() => {});
  for (let dueAt = 100; dueAt < 200; dueAt++) alarm.setFor(dueAt);
  expect(vi.getTimerCount()).toBe(1);
  alarm.dispose();
  expect(vi.getTimerCount()).toBe(0);
});
