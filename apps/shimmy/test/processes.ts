import { readFileSync } from "node:fs";
import { expect, onTestFinished, vi } from "vitest";

/** A zombie does not count as running. Its state, which follows `(name)` in the stat file, is Z. */
export function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

export const childrenOf = (pid) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g)?.map(Number) ?? [];

/** Waits for the processes to exit. If they do not, the test fails, and they are killed. */
export function expectProcessesToExit(...pids) {
  onTestFinished(() => {
    for (const pid of pids.filter(isRunning)) process.kill(Number(pid), "SIGKILL");
  });
  return vi.waitFor(() => expect(pids.filter(isRunning)).toEqual([]), 20_000);
}
