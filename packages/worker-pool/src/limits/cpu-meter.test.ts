import { expect, test } from "vitest";
import { CpuMeter } from "./cpu-meter.ts";

const parent = (childrenCpuMs) => ({ pid: 10, startTime: 1, cpuMs: 100, childrenCpuMs });
const child = (cpuMs, startTime = 2) => ({ pid: 11, startTime, cpuMs, childrenCpuMs: 0 });

test.each([
  ["a child that is waited for", [[parent(0), child(500)], [parent(520)], [parent(520)]], [600, 620, 620]],
  [
    "a child that is waited for during a sample",
    [[parent(0), child(500)], [parent(0)], [parent(520)]],
    [600, 600, 620],
  ],
  [
    "a child that nobody waits for",
    [[parent(0), child(500)], [parent(0)], [parent(0)], [parent(70)]],
    [600, 600, 600, 670],
  ],
  ["a child that no sample saw", [[parent(0)], [parent(30)]], [100, 130]],
  [
    "a child whose pid is reused",
    [
      [parent(0), child(500)],
      [parent(0), child(40, 3)],
    ],
    [600, 640],
  ],
])("the time of %s counts once", (_, samples, totals) => {
  const meter = new CpuMeter();
  expect(samples.map((sample) => meter.measure(sample))).toEqual(totals);
});
