import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

const unlimitedByDefault = { default: "0", defaultDescription: "0, for no limit" };

/** Limits on each worker, which is a process that runs the evaluation function. */
export const WORKER_LIMIT_SETTINGS = {
  "worker-memory-limit": {
    envVar: "FUNCTION_WORKER_MEMORY_LIMIT",
    type: types.byteSizeOrUnlimited("1MiB"),
    ...unlimitedByDefault,
    description:
      "The maximum resident memory that a worker and its descendants may use together, such as 512MiB.",
  },
  "worker-cpu-limit": {
    envVar: "FUNCTION_WORKER_CPU_LIMIT",
    type: types.duration,
    ...unlimitedByDefault,
    description: "The maximum CPU time that a worker and its descendants may use for one call, such as 10s.",
  },
  "worker-process-limit": {
    envVar: "FUNCTION_WORKER_PROCESS_LIMIT",
    type: types.integer(0),
    ...unlimitedByDefault,
    description:
      "How many processes a worker may have alive at once, including itself. Threads do not count.",
  },
  "worker-file-size-limit": {
    envVar: "FUNCTION_WORKER_FILE_SIZE_LIMIT",
    type: types.byteSizeOrUnlimited("1KiB"),
    ...unlimitedByDefault,
    description:
      "The maximum size of any file that a worker or its descendants write. A write beyond it fails.",
  },
  "worker-env-allow": {
    envVar: "FUNCTION_WORKER_ENV_ALLOW",
    type: types.variablePatterns,
    defaultDescription: "every variable except AUTH_KEY",
    description:
      "Let workers inherit only this environment variable from shimmy, or those that match a pattern such as PYTHON*. Repeat the flag for more. Workers always get PATH, the locale variables and those from --env.",
  },
} satisfies Record<string, Setting>;
