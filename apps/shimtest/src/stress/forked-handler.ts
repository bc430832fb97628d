// Helpers for stress-testing a handler, which is a plain Python function that the program under test loads
// itself. The program imports the handler once in a parent process, and forks each worker from that parent.
import { spawnSync } from "node:child_process";
import { expectThat } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { packagePath } from "../harness/package-path.ts";
import { countDescriptors, descendantsOf } from "../harness/proc.ts";
import type { Test } from "../suite/run-test.ts";

export const HANDLER_SETTINGS = {
  FUNCTION_COMMAND: "python3",
  FUNCTION_HANDLER: packagePath("assets/stress_handler.py"),
  PYTHONDONTWRITEBYTECODE: "1",
};

export const findForkSkipReason: Test["findSkipReason"] = () =>
  process.platform === "linux" && spawnSync("python3", ["--version"]).status === 0
    ? undefined
    : { feature: "handlers", reason: "a forked handler needs Linux and python3" };

/**
 * Waits until the function's only processes are one parent and `workers` forks, with no zombies, and the
 * parent's number of open file descriptors is stable and at most `maxDescriptors`. Resolves to that number.
 */
export async function waitForIdleParent(
  fixture: Fixture,
  workers: number,
  maxDescriptors = Number.POSITIVE_INFINITY,
): Promise<number> {
  const { monitor } = fixture;
  let count: number | undefined;
  await fixture.poll(
    `the handler to have one parent process with ${workers} forks and at most ${maxDescriptors} open file descriptors`,
    () => {
      const parent = monitor.liveWorkers.find(({ isForkParent }) => isForkParent);
      const previous = count;
      count = countDescriptors(parent?.pid);
      const hasOnlyForks =
        monitor.processCount === workers + 1 && descendantsOf(parent?.pid).length === workers;
      return hasOnlyForks && count !== undefined && count === previous && count <= maxDescriptors;
    },
  );
  expectThat(count, "the parent process's open file descriptors cannot be counted");
  return count;
}
