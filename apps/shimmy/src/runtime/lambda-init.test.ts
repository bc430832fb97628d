// AWS Lambda's init phase lasts until the runtime (shimmy) asks for its first event. Lambda limits the phase
// to 10 s, or to 130 s if Lambda starts the runtime in advance of any request.
import { describe, expect, test } from "vitest";
import { settingsOf } from "../../test/settings.ts";
import { initPhaseLimits, withLambdaDefaults } from "./lambda-init.ts";

const startTimeoutOf = (args, env) => settingsOf(args, withLambdaDefaults(env))["worker-start-timeout"];

describe.each(["provisioned-concurrency", "snap-start", "lambda-managed-instances"])(
  "with the initialization type %s, for which Lambda starts shimmy in advance",
  (type) => {
    const env = { AWS_LAMBDA_INITIALIZATION_TYPE: type };

    test("the init phase may outlast the default worker start timeout of 120 s, but ends within 130 s", () => {
      const { workerWaitMs, deadlineMs, snapStart } = initPhaseLimits(env);
      expect(startTimeoutOf([], env)).toBe(120_000);
      expect(workerWaitMs).toBeGreaterThan(120_000);
      expect(deadlineMs).toBeGreaterThan(workerWaitMs);
      expect(deadlineMs).toBeLessThan(130_000);
      expect(snapStart).toBe(type === "snap-start");
    });

    test("an explicit start timeout overrides the default, and an empty variable does not", () => {
      expect(startTimeoutOf("--worker-start-timeout 15s", env)).toBe(15_000);
      expect(startTimeoutOf([], { ...env, FUNCTION_WORKER_START_TIMEOUT: "15s" })).toBe(15_000);
      expect(startTimeoutOf([], { ...env, FUNCTION_WORKER_START_TIMEOUT: "" })).toBe(120_000);
    });
  },
);

test.each(["on-demand", "a-future-type", undefined])(
  "with the initialization type %s, the init phase ends within 10 s and the default start timeout is 15 s",
  (type) => {
    const env = { AWS_LAMBDA_INITIALIZATION_TYPE: type };
    expect(initPhaseLimits(env)).toEqual({ workerWaitMs: 9000, deadlineMs: 9500, snapStart: false });
    expect(startTimeoutOf([], env)).toBe(15_000);
  },
);
