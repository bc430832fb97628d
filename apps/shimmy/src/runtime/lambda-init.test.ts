import { describe, expect, test } from "vitest";
import { settingsOf } from "../../test/settings.ts";
import { initPhaseLimits, withLambdaDefaults } from "./lambda-init.ts";

const startTimeoutOf = (args, env) => settingsOf(args, withLambdaDefaults(env))["worker-start-timeout"];

describe.each(["provisioned-concurrency", "snap-start", "lambda-managed-instances"])("%s", (type) => {
  const env = { AWS_LAMBDA_INITIALIZATION_TYPE: type };

  test("init outlasts the default start timeout, and ends within Lambda's 130 s", () => {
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
});

test.each(["on-demand", "a-future-type", undefined])("with the type %s, init ends within 10 s", (type) => {
  const env = { AWS_LAMBDA_INITIALIZATION_TYPE: type };
  expect(initPhaseLimits(env)).toEqual({ workerWaitMs: 9000, deadlineMs: 9500, snapStart: false });
  expect(startTimeoutOf([], env)).toBe(15_000);
});
