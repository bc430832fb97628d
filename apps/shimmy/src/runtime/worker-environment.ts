import { cpuCores } from "../settings/cpu-cores.ts";
import type { Environment } from "../settings/setting.ts";

const LOCALE_VARIABLES = ["LANG", "LC_ALL", "LC_CTYPE"];
/** Workers inherit these variables even if `--worker-env-allow` does not list them. */
const ALWAYS_ALLOWED = ["PATH", "LANG", "LANGUAGE", "LC_*"];
/** These set the number of threads in the numerical libraries that NumPy and similar packages use. */
const THREAD_VARIABLES = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"];

/**
 * Builds the workers' environment from the variables that they may inherit from shimmy, the `added` ones,
 * and a few defaults. AUTH_KEY, the secret that clients must send to shimmy, is never inherited.
 */
export function workerEnvironment(
  { AUTH_KEY: _secret, ...inherited }: Environment,
  {
    allowed,
    added,
    maxWorkers,
  }: { allowed: string[]; added: (readonly [string, string])[]; maxWorkers: number },
  cores = cpuCores(),
): Environment {
  const env = { ...allowedVariables(inherited, allowed), ...Object.fromEntries(added) };

  // By default, Python buffers printed text. The buffered text is lost if the call hangs or the worker is
  // killed.
  env.PYTHONUNBUFFERED ??= "1";

  // Without a locale, Java before version 18 decodes every non-ASCII character as the same replacement
  // character.
  if (process.platform === "linux" && !LOCALE_VARIABLES.some((name) => env[name])) env.LANG = "C.UTF-8";

  // By default, NumPy starts one thread per core in every worker, so workers that run at the same time slow
  // each other down. Dividing the cores among the workers prevents that.
  if (callsCanOverlap(maxWorkers, inherited) && !THREAD_VARIABLES.some((name) => env[name])) {
    const threads = Math.max(1, Math.floor(cores / maxWorkers));
    for (const name of THREAD_VARIABLES) env[name] = String(threads);
  }
  return env;
}

/**
 * Returns the variables that match `patterns` or ALWAYS_ALLOWED. If `patterns` is empty, `--worker-env-allow`
 * is not set, and every variable is allowed.
 */
function allowedVariables(env: Environment, patterns: readonly string[]): Environment {
  if (patterns.length === 0) return env;
  const isAllowed = (name: string) =>
    [...ALWAYS_ALLOWED, ...patterns].some((pattern) =>
      pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : name === pattern,
    );
  return Object.fromEntries(Object.entries(env).filter(([name]) => isAllowed(name)));
}

/**
 * Whether to expect several workers to be busy at once. AWS Lambda, which sets AWS_LAMBDA_RUNTIME_API, sends
 * shimmy one request at a time unless AWS_LAMBDA_MAX_CONCURRENCY is above 1.
 */
function callsCanOverlap(maxWorkers: number, env: Environment): boolean {
  const getsOneRequestAtATime = env.AWS_LAMBDA_RUNTIME_API && !(Number(env.AWS_LAMBDA_MAX_CONCURRENCY) > 1);
  return maxWorkers > 1 && !getsOneRequestAtATime;
}
