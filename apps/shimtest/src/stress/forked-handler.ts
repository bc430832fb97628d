// Helpers for stress-testing a handler: a plain Python evaluation function with no server code of its own.
// The program under test imports the handler once in a parent process, and forks each worker from that
// parent.
import { spawnSync } from "node:child_process";
import { expectThat } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { packagePath } from "../harness/package-path.ts";
import { countDescriptors, descendantsOf } from "../harness/proc.ts";
import type { Test } from "../suite/run-test.ts";

export const HANDLER_SETTINGS = {
  FUNCTION_COMMAND: "python3",
  FUNCTION_HANDLER: packagePath("assets/stress_handler.py"),
  // The handler keeps its control socket open, which would turn forking off. Each fork opens its own.
  FUNCTION_HANDLER_FORK: "on",
  PYTHONDONTWRITEBYTECODE: "1",
};

export const findForkSkipReason: Test["findSkipReason"] = () =>
  process.platform === "linux" && spawnSync("python3", ["--version"]).status === 0
    ? undefined
    : { feature: "handlers", reason: "a forked handler needs Linux and python3" };

/**
 * Waits until the parent process is idle, and resolves to its number of open file descriptors. Idle means:
 * - The handler's only processes are the parent and `workerCount` forks, with no zombies.
 * - The number of descriptors is the same in two consecutive polls, and is at most `maxDescriptors`.
 */
export async function waitForIdleParent(
  fixture: Fixture,
  workerCount: number,
  maxDescriptors = Number.POSITIVE_INFINITY,
): Promise<number> {
  const { monitor } = fixture;
  const limitText = Number.isFinite(maxDescriptors) ? ` (at most ${maxDescriptors})` : "";
  let count: number | undefined;
  await fixture.poll(
    `the handler to have one parent process with ${workerCount} forks and a stable number of open file descriptors${limitText}`,
    () => {
      const parent = monitor.liveWorkers.find(({ isForkParent }) => isForkParent);
      const previousCount = count;
      count = countDescriptors(parent?.pid);
      // The monitor counts only live processes, whereas `descendantsOf` also finds zombies.
      const hasExpectedProcesses =
        monitor.processCount === workerCount + 1 && descendantsOf(parent?.pid).length === workerCount;
      return (
        hasExpectedProcesses && count !== undefined && count === previousCount && count <= maxDescriptors
      );
    },
  );
  expectThat(count, "the parent process's open file descriptors cannot be counted");
  return count;
}
