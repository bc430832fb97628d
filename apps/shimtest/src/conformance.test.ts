// The project's end-to-end tests: every scenario, and a short stress and fuzz, against the built command.
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { fuzzChecks } from "./fuzz/fuzz.ts";
import { readProfiles } from "./profile.ts";
import { SCENARIO_CHECKS } from "./scenarios/index.ts";
import { stressChecks } from "./stress/stress.ts";
import { judge, titleOf } from "./suite/verdict.ts";

const [shimmy] = readProfiles([join(import.meta.dirname, "../profiles/shimmy.json")]);

vi.setConfig({ maxConcurrency: Math.min(8, availableParallelism() + 1), testTimeout: 300_000 });

function passes(checks) {
  for (const check of checks) {
    test(titleOf(check), async () => {
      const { outcome, message, log } = await judge(shimmy, check, 60_000);
      expect(outcome, `${message}\n${log}`).toBe("pass");
    });
  }
}

// A load would slow its neighbours into their send timeouts.
const isLoad = ({ group }) => group === "limits";

describe.concurrent("scenarios", () => passes(SCENARIO_CHECKS.filter((check) => !isLoad(check))));

describe("loads", () =>
  passes([
    ...SCENARIO_CHECKS.filter(isLoad),
    ...stressChecks({ seed: 1, requests: 2500, faults: 47 }),
    ...fuzzChecks({ seed: 1, bodies: 400, replies: 8 }),
  ]));
