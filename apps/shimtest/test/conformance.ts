import { availableParallelism } from "node:os";
import { describe, expect, test, vi } from "vitest";
import { fuzzTests } from "../src/fuzz/fuzz.ts";
import { SCENARIO_TESTS } from "../src/scenarios/index.ts";
import { stressTests } from "../src/stress/stress.ts";
import { runTest, titleOf } from "../src/suite/run-test.ts";

/** shimtest fails a test that makes no progress for this long. Vitest's `testTimeout` limits the total. */
const STEP_TIMEOUT_MS = 60_000;

// Heavy tests run one at a time, because they would slow concurrent tests enough to make calls time out. The
// "limits" scenarios are heavy because they send very large messages.
const isHeavy = ({ group }) => group === "limits";

/**
 * Defines a Vitest test for each of shimtest's scenarios, and for short stress and fuzz runs. `profile` says
 * how to start the program under test.
 */
export function testConformance(profile) {
  vi.setConfig({ maxConcurrency: Math.min(8, availableParallelism() + 1), testTimeout: 300_000 });
  const defineTests = (tests) => {
    for (const conformanceTest of tests) {
      test(titleOf(conformanceTest), async () => {
        const { outcome, message, log } = await runTest(profile, conformanceTest, STEP_TIMEOUT_MS);
        expect(outcome, `${message}\n${log}`).toBe("pass");
      });
    }
  };
  describe.concurrent("scenarios", () =>
    defineTests(SCENARIO_TESTS.filter((conformanceTest) => !isHeavy(conformanceTest))));
  describe("heavy tests", () =>
    defineTests([
      ...SCENARIO_TESTS.filter(isHeavy),
      // Of the 47 faults, 2 go to the file transport. Each of the five RPC transports gets 9, which is one
      // for each entry of `FAULTS` in src/stress/plan.ts.
      ...stressTests({ seed: 1, requests: 2500, faults: 47 }),
      ...fuzzTests({ seed: 1, bodies: 400, replies: 8 }),
    ]));
}
