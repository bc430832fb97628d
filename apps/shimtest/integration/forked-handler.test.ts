// A handler is a plain Python function that shimmy loads itself. shimmy imports the handler once in a parent
// process, and forks each worker from that parent. These tests check that shimmy recovers when the parent
// dies.
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isMissing } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { expectEvalSucceeds, stopAndExpectCleanExit } from "../src/harness/expect.ts";
import { withFixture } from "../src/harness/with-fixture.ts";
import { readProfiles } from "../src/profile.ts";
import { HANDLER_SETTINGS, waitForIdleParent } from "../src/stress/forked-handler.ts";
import { handlerStressTest } from "../src/stress/stress.ts";
import { runTest } from "../src/suite/run-test.ts";

const [SHIMMY_PROFILE] = readProfiles([join(import.meta.dirname, "../profiles/shimmy.json")]);

const cannotFork = process.platform !== "linux" || isMissing("python3", "--version");

test.skipIf(cannotFork)(
  "shimmy passes a short stress test in which the workers' parent process is killed",
  { timeout: 180_000 },
  async () => {
    const stress = handlerStressTest({ seed: 1, requests: 10_000, faults: 200 });
    const { outcome, message, log, measurements } = await runTest(SHIMMY_PROFILE, stress, 60_000);
    expect(outcome, `${message}\n${log}`).toBe("pass");
    // The measurement "<n> parents" counts the parent processes, so a count above 1 shows that a parent was
    // replaced.
    expect(Number(/(\d+) parents/.exec(measurements.join())[1])).toBeGreaterThan(1);
  },
);

test.skipIf(cannotFork)(
  "a request succeeds after the parent process dies along with its 8 idle workers",
  { timeout: 90_000 },
  async () => {
    const { failure } = await withFixture(SHIMMY_PROFILE, "stdio", 60_000, async (fixture) => {
      const { monitor } = fixture;
      await fixture.start({ env: { ...HANDLER_SETTINGS, FUNCTION_MIN_PROCS: "8", FUNCTION_MAX_PROCS: "8" } });
      await waitForIdleParent(fixture, 8);
      // `liveWorkers` includes the parent process. Killing the parent makes its workers exit too.
      const processes = monitor.liveWorkers;
      processes.find(({ isForkParent }) => isForkParent).kill();
      await Promise.all(processes.map((worker) => monitor.waitForExit(worker)));
      await expectEvalSucceeds(fixture);
      await waitForIdleParent(fixture, 8);
    });
    expect(failure).toBeUndefined();
  },
);

/**
 * With this handler, the parent process kills itself after forking its first worker, but before reporting
 * that worker to shimmy. The first worker comes from the second fork, because the first fork is a trial that
 * checks whether forking is safe. The worker waits for the parent to die, so the worker is already an orphan
 * when its setup begins. A marker file stops the replacement parent from killing itself too.
 */
const PARENT_DIES_DURING_FORK = `
import os, pathlib, signal, time
from stress_handler import evaluation_function

killed_marker = pathlib.Path(__file__).with_name("killed")
fork_calls = []

def in_parent():
    if len(fork_calls) == 2 and not killed_marker.exists():
        killed_marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)

def in_child():
    while len(fork_calls) == 2 and is_first_parent and os.getppid() == parent_pid:
        time.sleep(0.01)

parent_pid, is_first_parent = os.getpid(), not killed_marker.exists()
os.register_at_fork(before=lambda: fork_calls.append(1), after_in_parent=in_parent, after_in_child=in_child)
`;

test.skipIf(cannotFork)(
  "a worker exits if its parent dies while forking it",
  { timeout: 90_000 },
  async () => {
    const { failure } = await withFixture(SHIMMY_PROFILE, "stdio", 20_000, async (fixture) => {
      const handler = join(fixture.folder, "handler.py");
      writeFileSync(handler, PARENT_DIES_DURING_FORK);
      // The handler imports stress_handler.py through PYTHONPATH.
      const PYTHONPATH = dirname(HANDLER_SETTINGS.FUNCTION_HANDLER);
      const program = await fixture.start({
        env: { ...HANDLER_SETTINGS, FUNCTION_HANDLER: handler, PYTHONPATH },
      });
      await expectEvalSucceeds(fixture);
      // `workers` also lists processes that have exited, so it has the dead parent and its replacement.
      expect(fixture.monitor.workers.filter(({ isForkParent }) => isForkParent)).toHaveLength(2);
      // This also waits for every process to exit, including the orphaned worker.
      await stopAndExpectCleanExit(fixture, program);
    });
    expect(failure).toBeUndefined();
  },
);
