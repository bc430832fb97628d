import { join } from "node:path";
import { isMissing } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { expectEvalSucceeds } from "../src/harness/expect.ts";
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
