import { json } from "@shimmy/protocol/internal";
import { afterEach, expect, test, vi } from "vitest";
import { DEFAULT_PROGRESS_OPTIONS } from "./options.ts";
import { ProgressReporter } from "./reporter.ts";

afterEach(() => void vi.useRealTimers());

test("the function's events are limited by burst, minInterval and maxEvents, and shimmy's own stages are each sent once", () => {
  vi.useFakeTimers();
  const stages = [];
  const limits = { ...DEFAULT_PROGRESS_OPTIONS, burst: 2, maxEvents: 4, minInterval: 10 };
  const progress = new ProgressReporter("eval", [{ send: ({ stage }) => stages.push(stage) }], limits);
  function reportAfter(ms) {
    vi.advanceTimersByTime(ms);
    return progress.report({ message: json`"m"` });
  }
  progress.starting();
  progress.starting();
  // Each number is the delay in ms since the previous event. Events 1 and 2 use up the burst. Events 3 and 4
  // come less than `minInterval` after event 2. Events 5 and 6 each come 10 ms after the last accepted event.
  // Event 7 exceeds `maxEvents`.
  expect([0, 0, 0, 9, 1, 10, 1000].map(reportAfter).join()).toBe(
    "accepted,accepted,too-many,too-many,accepted,accepted,too-many",
  );
  progress.finish("completed", json`[]`);
  progress.starting();
  expect(reportAfter(1000)).toBe("ended");
  expect(stages).toEqual(["preparing", "starting", ...Array(4).fill("evaluating"), "completed"]);
});
