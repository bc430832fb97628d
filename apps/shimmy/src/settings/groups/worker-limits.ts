import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

const unlimitedByDefault = { default: "0", defaultDescription: "0, for no limit" };

/** Limits on each worker, which is a process that runs the evaluation function. */
export const WORKER_LIMIT_SETTINGS = {
  "worker-memory-limit": {
    envVar: "FUNCTION_WORKER_MEMORY_LIMIT",
    type: types.byteSizeOrUnlimited({ min: "1MiB" }),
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
    type: types.byteSizeOrUnlimited({ min: "1KiB" }),
    ...unlimitedByDefault,
    description:
      "The maximum size of any file that a worker or its descendants write. A write past this size fails.",
  },
  "worker-env-allow": {
    envVar: "FUNCTION_WORKER_ENV_ALLOW",
    type: types.variablePatterns,
    defaultDescription: "every variable except AUTH_KEY",
    description:
      "An environment variable that workers may inherit from shimmy, or a pattern such as PYTHON*. Repeat the flag for more. If this is set, workers inherit no other variables except PATH and the locale variables. Variables from --env are always passed.",
  },
  "program-isolation": {
    envVar: "FUNCTION_PROGRAM_ISOLATION",
    type: types.choice(["required", "best-effort"]),
    default: "required",
    description:
      "What shimmy_eval.run_program does on a system that cannot fully isolate a student's program. With required, it raises an exception. With best-effort, it runs the program, and the log says what is missing.",
  },
} satisfies Record<string, Setting>;
