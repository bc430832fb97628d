// Lambda limits the init phase, which is the time from starting a runtime until it asks for its first event.
import type { Environment } from "../settings/setting.ts";

/** The time limits of Lambda's init phase, in milliseconds since Lambda launched the runtime. */
interface InitPhaseLimits {
  /** When to stop waiting for the first worker. */
  readonly workerWaitMs: number;
  /** When to stop waiting for the log and Sentry to flush. */
  readonly deadlineMs: number;
  /** Whether Lambda snapshots the process after the init phase, to start later copies from the snapshot. */
  readonly snapStart: boolean;
}

/** When a request triggers the start, Lambda allows 10 s and then restarts the process. */
const ON_DEMAND_LIMITS = { workerWaitMs: 9000, deadlineMs: 9500 };
/**
 * When Lambda starts the process in advance of any request, it allows 130 s or the function's timeout,
 * whichever is longer. shimmy cannot read that timeout, so it assumes 130 s.
 */
const PRE_INITIALIZED_LIMITS = { workerWaitMs: 125_000, deadlineMs: 128_000 };
/** This is below `workerWaitMs`, so that a worker's start succeeds or times out within the init phase. */
const PRE_INITIALIZED_START_TIMEOUT = "120s";
const PRE_INITIALIZED_TYPES = ["provisioned-concurrency", "snap-start", "lambda-managed-instances"];

const isPreInitialized = (env: Environment) =>
  PRE_INITIALIZED_TYPES.includes(env.AWS_LAMBDA_INITIALIZATION_TYPE ?? "");

/**
 * Returns the limits for this start. An unknown initialization type gets the shorter limits, which are always
 * safe.
 */
export function initPhaseLimits(env: Environment): InitPhaseLimits {
  return {
    ...(isPreInitialized(env) ? PRE_INITIALIZED_LIMITS : ON_DEMAND_LIMITS),
    snapStart: env.AWS_LAMBDA_INITIALIZATION_TYPE === "snap-start",
  };
}

/**
 * Raises the default worker start timeout when Lambda allows a long init phase, so that a slow worker has
 * time to start.
 */
export function withLambdaDefaults(env: Environment): Environment {
  if (!isPreInitialized(env) || env.FUNCTION_WORKER_START_TIMEOUT) return env;
  return { ...env, FUNCTION_WORKER_START_TIMEOUT: PRE_INITIALIZED_START_TIMEOUT };
}
