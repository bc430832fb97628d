import { join } from "node:path";
import { expect, test } from "vitest";
import { readProfiles } from "../profile.ts";
import { runTest } from "../suite/run-test.ts";
import { recordStressTest } from "./stress.ts";

const [SHIMMY_PROFILE] = readProfiles([join(import.meta.dirname, "../../profiles/shimmy.json")]);

test("shimmy records every request of a short stress test", { timeout: 180_000 }, async () => {
  const stress = recordStressTest({ seed: 1, requests: 5000, faults: 90 });
  const { outcome, message, log, measurements } = await runTest(SHIMMY_PROFILE, stress, 60_000);
  expect(outcome, `${message}\n${log}`).toBe("pass");
  expect(measurements).toContain("990 lines recorded");
});
