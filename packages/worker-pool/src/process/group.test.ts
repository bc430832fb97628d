import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { ProcessGroup } from "./group.ts";
import { hasProc, readProcess } from "./proc.ts";

vi.mock("./proc.ts", { spy: true });

test.skipIf(!hasProc)("does not kill an unrelated process that reuses an exited worker's pid", async () => {
  const unrelated = spawn("sleep", ["60"], { detached: true });
  onTestFinished(() => void unrelated.kill("SIGKILL"));
  // A test cannot make the kernel reuse a pid, so the mock gives the group's constructor an earlier start
  // time. Later reads return the real start time, which makes the process look like a new owner of the pid.
  const info = readProcess(unrelated.pid);
  readProcess.mockReturnValueOnce({ ...info, startTime: info.startTime - 1 });
  const group = new ProcessGroup({ pid: unrelated.pid, workerId: "exited", hasExited: () => true });

  // `false` means that the group has no processes left.
  expect(group.kill()).toBe(false);
  // If the group had sent SIGKILL, the process would report that signal instead.
  unrelated.kill("SIGTERM");
  expect(await once(unrelated, "exit")).toEqual([null, "SIGTERM"]);
});
