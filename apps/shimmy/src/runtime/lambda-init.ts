import type { Environment } from "../settings/setting.ts";

/** The time limits of Lambda's init phase, in milliseconds from the start of the process. */
interface InitPhaseLimits {
  /** When to stop waiting for the first worker. */
  readonly workerWaitMs: number;
  /** When to stop waiting for the log and Sentry to flush. */
  readonly deadlineMs: number;
  /** Whether Lambda takes a snapshot at the end of the init phase. */
  readonly snapStart: boolean;
}

/** For an on-demand start, Lambda allows 10 s and then restarts the process. */
const ON_DEMAND = { workerWaitMs: 9000, deadlineMs: 9500 };
/**
 * Ahead of any request, Lambda allows at least 130 s. The function's timeout can extend that, but is unknown
 * here.
 */
const PRE_INITIALIZED = { workerWaitMs: 125_000, deadlineMs: 128_000 };
const PRE_INITIALIZED_START_TIMEOUT = "120s";
const PRE_INITIALIZED_TYPES = ["provisioned-concurrency", "snap-start", "lambda-managed-instances"];

const isPreInitialized = (env: Environment) =>
  PRE_INITIALIZED_TYPES.includes(env.AWS_LAMBDA_INITIALIZATION_TYPE ?? "");

/** An unknown initialization type gets the shorter limit, which is always safe. */
export function initPhaseLimits(env: Environment): InitPhaseLimits {
  return {
    ...(isPreInitialized(env) ? PRE_INITIALIZED : ON_DEMAND),
    snapStart: env.AWS_LAMBDA_INITIALIZATION_TYPE === "snap-start",
  };
}

/**
 * Raises the default worker start timeout when Lambda allows a long init phase, so that a slow worker can use
 * it.
 */
export function withLambdaDefaults(env: Environment): Environment {
  if (!isPreInitialized(env) || env.FUNCTION_WORKER_START_TIMEOUT) return env;
  return { ...env, FUNCTION_WORKER_START_TIMEOUT: PRE_INITIALIZED_START_TIMEOUT };
}
