import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { ProcessGroup } from "./group.ts";
import { hasProc, readProcess } from "./proc.ts";

vi.mock("./proc.ts", { spy: true });

test.skipIf(!hasProc)("a process that has been given an exited worker's pid is not killed", async () => {
  const unrelated = spawn("sleep", ["60"], { detached: true });
  onTestFinished(() => void unrelated.kill("SIGKILL"));
  // A test cannot choose a pid, so the group is told that its leader had this pid and started earlier.
  const info = readProcess(unrelated.pid);
  readProcess.mockReturnValueOnce({ ...info, startTime: info.startTime - 1 });
  const group = new ProcessGroup({ pid: unrelated.pid, workerId: "exited", hasExited: () => true });

  expect(group.kill()).toBe(false);
  unrelated.kill("SIGTERM");
  expect(await once(unrelated, "exit")).toEqual([null, "SIGTERM"]);
});
