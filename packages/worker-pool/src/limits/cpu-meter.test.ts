import { expect, test } from "vitest";
import { CpuMeter } from "./cpu-meter.ts";

// The parent's own CPU time is 100 ms in every sample. Its `childrenCpuMs` grows when it reaps (waits for) an
// exited child.
const parent = (childrenCpuMs) => ({ pid: 10, startTime: 1, cpuMs: 100, childrenCpuMs });
const child = (cpuMs, startTime = 2) => ({ pid: 11, startTime, cpuMs, childrenCpuMs: 0 });

// Each sample lists the processes that exist at one moment. `totals` has the expected total CPU time after
// each sample.
test.each([
  [
    "a child that uses another 20 ms and is then reaped",
    {
      samples: [[parent(0), child(500)], [parent(520)], [parent(520)]],
      totals: [600, 620, 620],
    },
  ],
  [
    "a child reaped just after its parent's times were read",
    {
      samples: [[parent(0), child(500)], [parent(0)], [parent(520)]],
      totals: [600, 600, 620],
    },
  ],
  [
    "a child that its parent never reaps",
    {
      // The 70 ms in the last sample belong to another child, which the parent did reap.
      samples: [[parent(0), child(500)], [parent(0)], [parent(0)], [parent(70)]],
      totals: [600, 600, 600, 670],
    },
  ],
  [
    "a child that starts and exits between two samples",
    {
      samples: [[parent(0)], [parent(30)]],
      totals: [100, 130],
    },
  ],
  [
    "a child whose pid is reused",
    {
      samples: [
        [parent(0), child(500)],
        [parent(0), child(40, 3)],
      ],
      totals: [600, 640],
    },
  ],
])("counts the CPU time of %s exactly once", (_, { samples, totals }) => {
  const meter = new CpuMeter();
  expect(samples.map((sample) => meter.measure(sample))).toEqual(totals);
});
