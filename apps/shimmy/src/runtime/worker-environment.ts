import { cpuCores } from "../settings/cpu-cores.ts";
import type { Environment } from "../settings/setting.ts";
import type { Settings } from "../settings/settings.ts";

const LOCALE_VARIABLES = ["LANG", "LC_ALL", "LC_CTYPE"];
/** Workers inherit these variables even if `--worker-env-allow` does not list them. */
const ALWAYS_ALLOWED = ["PATH", "LANG", "LANGUAGE", "LC_*"];
/** These set the number of threads in the numerical libraries that NumPy and similar packages use. */
const THREAD_VARIABLES = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"];

/**
 * Builds the workers' environment from the variables that they may inherit from shimmy, the `--env` setting,
 * and a few defaults. AUTH_KEY, the secret that clients must send to shimmy, is never inherited.
 */
export function workerEnvironment(
  settings: Pick<Settings, "env" | "max-workers" | "worker-env-allow">,
  { AUTH_KEY: _secret, ...inherited }: Environment,
  cores = cpuCores(),
): Environment {
  const allowed = allowedVariables(inherited, settings["worker-env-allow"].flat());
  const env: Record<string, string | undefined> = { ...allowed, ...Object.fromEntries(settings.env) };

  // Python buffers what it prints by default, and that output is lost if the call hangs or the process is
  // killed.
  env.PYTHONUNBUFFERED ??= "1";

  // Without a locale, Java before version 18 decodes every non-ASCII character as the same replacement
  // character.
  if (process.platform === "linux" && !LOCALE_VARIABLES.some((name) => env[name])) env.LANG = "C.UTF-8";

  // The cores are divided among the workers. By default NumPy starts a thread for each core in every worker,
  // so workers that run at the same time slow each other down.
  if (callsCanOverlap(settings["max-workers"], inherited) && !THREAD_VARIABLES.some((name) => env[name])) {
    const threads = Math.max(1, Math.floor(cores / settings["max-workers"]));
    for (const name of THREAD_VARIABLES) env[name] = String(threads);
  }
  return env;
}

function allowedVariables(env: Environment, patterns: readonly string[]): Environment {
  if (patterns.length === 0) return env;
  const isAllowed = (name: string) =>
    [...ALWAYS_ALLOWED, ...patterns].some((pattern) =>
      pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : name === pattern,
    );
  return Object.fromEntries(Object.entries(env).filter(([name]) => isAllowed(name)));
}

/**
 * Whether two workers can be busy at once. By default, AWS Lambda sends shimmy only one request at a time.
 */
function callsCanOverlap(maxWorkers: number, env: Environment): boolean {
  const takesOneEventAtATime = env.AWS_LAMBDA_RUNTIME_API && !(Number(env.AWS_LAMBDA_MAX_CONCURRENCY) > 1);
  return maxWorkers > 1 && !takesOneEventAtATime;
}
