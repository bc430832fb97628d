import { json } from "@shimmy/protocol/internal";
import { afterEach, expect, test, vi } from "vitest";
import { DEFAULT_PROGRESS_OPTIONS } from "./options.ts";
import { ProgressReporter } from "./reporter.ts";

afterEach(() => void vi.useRealTimers());

test("the function's events are limited by burst, minInterval and maxEvents, and each other stage is sent once", () => {
  vi.useFakeTimers();
  const stages = [];
  const limits = { ...DEFAULT_PROGRESS_OPTIONS, burst: 2, maxEvents: 4, minInterval: 10 };
  const progress = new ProgressReporter("eval", [{ send: ({ stage }) => stages.push(stage) }], limits);
  const reportAfter = (ms) => vi.advanceTimersByTime(ms) && progress.report({ message: json`"m"` });
  progress.starting();
  progress.starting();
  // Two events use up the burst. The next two come 0 ms and 9 ms after those, which is too soon. Two more are
  // 10 ms apart, and the last exceeds `maxEvents`.
  expect([0, 0, 0, 9, 1, 10, 1000].map(reportAfter).join()).toBe(
    "accepted,accepted,too-many,too-many,accepted,accepted,too-many",
  );
  progress.finish("completed", json`[]`);
  progress.starting();
  expect(reportAfter(1000)).toBe("ended");
  expect(stages).toEqual(["preparing", "starting", ...Array(4).fill("evaluating"), "completed"]);
});
