// AWS Lambda limits the init phase, the time until a runtime asks for its first event, to 10 s. It allows 130
// s if it starts the runtime in advance of any request.
import { describe, expect, test } from "vitest";
import { settingsOf } from "../../test/settings.ts";
import { initPhaseLimits, withLambdaDefaults } from "./lambda-init.ts";

const startTimeoutOf = (args, env) => settingsOf(args, withLambdaDefaults(env))["worker-start-timeout"];

describe.each(["provisioned-concurrency", "snap-start", "lambda-managed-instances"])(
  "initialization type %s",
  (type) => {
    const env = { AWS_LAMBDA_INITIALIZATION_TYPE: type };

    test("waits for a worker for longer than the default start timeout of 120 s, but less than 130 s", () => {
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
  "with the initialization type %s, the init phase ends within 10 s",
  (type) => {
    const env = { AWS_LAMBDA_INITIALIZATION_TYPE: type };
    expect(initPhaseLimits(env)).toEqual({ workerWaitMs: 9000, deadlineMs: 9500, snapStart: false });
    expect(startTimeoutOf([], env)).toBe(15_000);
  },
);
