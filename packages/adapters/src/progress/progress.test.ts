import { json } from "@shimmy/protocol";
import { afterEach, expect, test, vi } from "vitest";
import { DEFAULT_PROGRESS } from "./options.ts";
import { Progress } from "./progress.ts";

afterEach(() => void vi.useRealTimers());

test("a burst is free, later events keep the interval, and their number is bounded", () => {
  vi.useFakeTimers();
  const stages = [];
  const limits = { ...DEFAULT_PROGRESS, burst: 2, maxEvents: 4, minInterval: 10 };
  const progress = new Progress("eval", [{ send: ({ stage }) => stages.push(stage) }], limits);
  const after = (ms) => vi.advanceTimersByTime(ms) && progress.report({ message: json`"m"` });
  progress.starting();
  progress.starting();
  expect([0, 0, 0, 9, 1, 10, 1000].map(after).join()).toBe(
    "accepted,accepted,too-many,too-many,accepted,accepted,too-many",
  );
  progress.finish("completed", json`[]`);
  progress.starting();
  expect(after(1000)).toBe("ended");
  expect(stages).toEqual(["preparing", "starting", ...Array(4).fill("evaluating"), "completed"]);
});
