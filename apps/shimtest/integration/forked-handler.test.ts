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

const [SHIMMY] = readProfiles([join(import.meta.dirname, "../profiles/shimmy.json")]);

const cannotFork = process.platform !== "linux" || isMissing("python3", "--version");

test.skipIf(cannotFork)(
  "a forked handler passes a short stress test that kills its parent",
  { timeout: 180_000 },
  async () => {
    const stress = handlerStressTest({ seed: 1, requests: 10_000, faults: 200 });
    const { outcome, message, log, measurements } = await runTest(SHIMMY, stress, 60_000);
    expect(outcome, `${message}\n${log}`).toBe("pass");
    expect(Number(/(\d+) parents/.exec(measurements.join())[1])).toBeGreaterThan(1);
  },
);

test.skipIf(cannotFork)(
  "a request waits for a new parent when the old one dies with many unused forks",
  { timeout: 90_000 },
  async () => {
    const { failure } = await withFixture(SHIMMY, "stdio", 60_000, async (fixture) => {
      const { monitor } = fixture;
      await fixture.start({ env: { ...HANDLER_SETTINGS, FUNCTION_MIN_PROCS: "8", FUNCTION_MAX_PROCS: "8" } });
      await waitForIdleParent(fixture, 8);
      const processes = monitor.liveWorkers;
      processes.find(({ isForkParent }) => isForkParent).kill();
      await Promise.all(processes.map((worker) => monitor.waitForExit(worker)));
      await expectEvalSucceeds(fixture);
      await waitForIdleParent(fixture, 8);
    });
    expect(failure).toBeUndefined();
  },
);

/** The first parent dies during its second fork, which follows the trial fork, before it can reply to shimmy. */
const PARENT_DIES_DURING_FORK = `
import os, pathlib, signal, time
from stress_handler import evaluation_function

marker = pathlib.Path(__file__).with_name("killed")
forks = []

def in_parent():
    if len(forks) == 2 and not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)

def in_child():
    while len(forks) == 2 and is_first_parent and os.getppid() == parent:
        time.sleep(0.01)

parent, is_first_parent = os.getpid(), not marker.exists()
os.register_at_fork(before=lambda: forks.append(1), after_in_parent=in_parent, after_in_child=in_child)
`;

test.skipIf(cannotFork)("a fork exits if its parent dies while forking it", { timeout: 90_000 }, async () => {
  const { failure } = await withFixture(SHIMMY, "stdio", 20_000, async (fixture) => {
    const handler = join(fixture.folder, "handler.py");
    writeFileSync(handler, PARENT_DIES_DURING_FORK);
    const PYTHONPATH = dirname(HANDLER_SETTINGS.FUNCTION_HANDLER);
    const program = await fixture.start({
      env: { ...HANDLER_SETTINGS, FUNCTION_HANDLER: handler, PYTHONPATH },
    });
    await expectEvalSucceeds(fixture);
    expect(fixture.monitor.workers.filter(({ isForkParent }) => isForkParent)).toHaveLength(2);
    await stopAndExpectCleanExit(fixture, program);
  });
  expect(failure).toBeUndefined();
});
