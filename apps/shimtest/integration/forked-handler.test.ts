import { join } from "node:path";
import { isMissing } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { readProfiles } from "../src/profile.ts";
import { handlerStressTest } from "../src/stress/stress.ts";
import { runTest } from "../src/suite/run-test.ts";

const [SHIMMY] = readProfiles([join(import.meta.dirname, "../profiles/shimmy.json")]);

test.skipIf(process.platform !== "linux" || isMissing("python3", "--version"))(
  "a forked handler passes a short stress test that kills its parent",
  { timeout: 180_000 },
  async () => {
    const stress = handlerStressTest({ seed: 1, requests: 10_000, faults: 200 });
    const { outcome, message, log, measurements } = await runTest(SHIMMY, stress, 60_000);
    expect(outcome, `${message}\n${log}`).toBe("pass");
    expect(Number(/(\d+) parents/.exec(measurements.join())[1])).toBeGreaterThan(1);
  },
);
