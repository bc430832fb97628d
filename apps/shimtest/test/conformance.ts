import { availableParallelism } from "node:os";
import { describe, expect, test, vi } from "vitest";
import { fuzzChecks } from "../src/fuzz/fuzz.ts";
import { SCENARIO_CHECKS } from "../src/scenarios/index.ts";
import { stressChecks } from "../src/stress/stress.ts";
import { judge, titleOf } from "../src/suite/verdict.ts";

// A load would slow its neighbours into their send timeouts.
const isLoad = ({ group }) => group === "limits";

/** Makes a test of every scenario, and of a short stress and fuzz. */
export function testConformance(profile) {
  vi.setConfig({ maxConcurrency: Math.min(8, availableParallelism() + 1), testTimeout: 300_000 });
  const passes = (checks) => {
    for (const check of checks) {
      test(titleOf(check), async () => {
        const { outcome, message, log } = await judge(profile, check, 60_000);
        expect(outcome, `${message}\n${log}`).toBe("pass");
      });
    }
  };
  describe.concurrent("scenarios", () => passes(SCENARIO_CHECKS.filter((check) => !isLoad(check))));
  describe("loads", () =>
    passes([
      ...SCENARIO_CHECKS.filter(isLoad),
      ...stressChecks({ seed: 1, requests: 2500, faults: 47 }),
      ...fuzzChecks({ seed: 1, bodies: 400, replies: 8 }),
    ]));
}
