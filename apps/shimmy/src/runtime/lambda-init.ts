// AWS Lambda limits the length of the init phase. That phase begins when Lambda launches the runtime
// (shimmy), and ends when the runtime asks for its first event.
import type { Environment } from "../settings/setting.ts";

/** The time limits of Lambda's init phase, in milliseconds since Lambda launched the runtime. */
interface InitPhaseLimits {
  /** When to stop waiting for the first worker. */
  readonly workerWaitMs: number;
  /** When the init phase must be over, even if the log and Sentry's error reports are not yet flushed. */
  readonly deadlineMs: number;
  /** Whether Lambda snapshots the process after the init phase, to start later copies from the snapshot. */
  readonly snapStart: boolean;
}

/** When Lambda starts the process to serve a request, it allows 10 s and restarts a slower process. */
const ON_DEMAND_LIMITS = { workerWaitMs: 9000, deadlineMs: 9500 };
/**
 * When Lambda starts the process in advance of any request, it allows 130 s or the function's timeout,
 * whichever is longer. shimmy cannot read that timeout, so it assumes 130 s.
 */
const PRE_INITIALIZED_LIMITS = { workerWaitMs: 125_000, deadlineMs: 128_000 };
/**
 * The default worker start timeout in a pre-initialized process. It is shorter than `workerWaitMs` above, so
 * that a worker's start succeeds or times out within the init phase.
 */
const PRE_INITIALIZED_START_TIMEOUT = "120s";
/** The initialization types for which Lambda starts the process in advance. */
const PRE_INITIALIZED_TYPES = ["provisioned-concurrency", "snap-start", "lambda-managed-instances"];

const isPreInitialized = (env: Environment) =>
  PRE_INITIALIZED_TYPES.includes(env.AWS_LAMBDA_INITIALIZATION_TYPE ?? "");

/**
 * Returns the limits for this process. An unknown initialization type gets the shorter limits, which are
 * always safe.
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
