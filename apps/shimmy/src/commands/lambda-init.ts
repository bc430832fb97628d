type Environment = Readonly<Record<string, string | undefined>>;

/** How Lambda's init phase is spent. Times count from the start of the process. */
interface InitPhase {
  /** When to stop waiting for the first worker. */
  readonly workerWaitMs: number;
  /** When to stop waiting for the log and Sentry as well. */
  readonly deadlineMs: number;
  readonly snapStart: boolean;
}

/** Lambda allows 10 s, and then starts the process again. */
const ON_DEMAND = { workerWaitMs: 9000, deadlineMs: 9500 };
/** Lambda allows 130 s, or the function's timeout if that is longer. A runtime is not told that timeout. */
const IN_ADVANCE = { workerWaitMs: 125_000, deadlineMs: 128_000 };
const IN_ADVANCE_START_TIMEOUT = "120s";
const IN_ADVANCE_TYPES = ["provisioned-concurrency", "snap-start", "lambda-managed-instances"];

const startsInAdvance = (env: Environment) =>
  IN_ADVANCE_TYPES.includes(env.AWS_LAMBDA_INITIALIZATION_TYPE ?? "");

/** An unknown initialization type gets the shorter limit, which is always safe. */
export function initPhase(env: Environment): InitPhase {
  return {
    ...(startsInAdvance(env) ? IN_ADVANCE : ON_DEMAND),
    snapStart: env.AWS_LAMBDA_INITIALIZATION_TYPE === "snap-start",
  };
}

/** The variables to read settings from. The usual start timeout would end a slow worker early in a long init. */
export function withInitDefaults(env: Environment): Environment {
  if (!startsInAdvance(env) || env.FUNCTION_WORKER_START_TIMEOUT) return env;
  return { ...env, FUNCTION_WORKER_START_TIMEOUT: IN_ADVANCE_START_TIMEOUT };
}
