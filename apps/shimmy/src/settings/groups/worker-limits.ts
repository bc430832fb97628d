import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

const noLimit = { default: "0", defaultDescription: "0, for no limit" };

export const WORKER_LIMIT_SETTINGS = {
  "worker-memory-limit": {
    envVar: "FUNCTION_WORKER_MEMORY_LIMIT",
    type: types.byteSizeOrUnlimited("1MiB"),
    ...noLimit,
    description: "The resident memory that a worker and its descendants may use together, such as 512MiB.",
  },
  "worker-cpu-limit": {
    envVar: "FUNCTION_WORKER_CPU_LIMIT",
    type: types.duration,
    ...noLimit,
    description: "The CPU time that a worker and its descendants may use for one call, such as 10s.",
  },
  "worker-process-limit": {
    envVar: "FUNCTION_WORKER_PROCESS_LIMIT",
    type: types.integer(0),
    ...noLimit,
    description:
      "How many processes a worker may have alive at once, including itself. Threads do not count.",
  },
  "worker-file-size-limit": {
    envVar: "FUNCTION_WORKER_FILE_SIZE_LIMIT",
    type: types.byteSizeOrUnlimited("1KiB"),
    ...noLimit,
    description: "The size of any one file that a worker or its descendants write. A write beyond it fails.",
  },
  "worker-env-allow": {
    envVar: "FUNCTION_WORKER_ENV_ALLOW",
    type: types.variablePatterns,
    defaultDescription: "every variable except AUTH_KEY",
    description:
      "A variable, or a PREFIX_*, that workers inherit from shimmy. Repeat the flag for more. Workers always get PATH, the locale variables and those from --env.",
  },
} satisfies Record<string, Setting>;
