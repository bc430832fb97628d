import { join } from "node:path";

/** Each setting's flag, its variable, and a value that is not its default. */
export const RELEASED_SETTINGS = [
  ["handler", "FUNCTION_HANDLER", join(import.meta.dirname, "files/init/python/evaluation.py")],
  ...["on", "off"].map((name) => ["handler-fork", "FUNCTION_HANDLER_FORK", name]),
  ["warmup", "FUNCTION_WARMUP", "warmup.jsonl"],
  ["worker-memory-limit", "FUNCTION_WORKER_MEMORY_LIMIT", "700MiB"],
  ["worker-cpu-limit", "FUNCTION_WORKER_CPU_LIMIT", "7s"],
  ["worker-process-limit", "FUNCTION_WORKER_PROCESS_LIMIT", "7"],
  ["worker-file-size-limit", "FUNCTION_WORKER_FILE_SIZE_LIMIT", "7MiB"],
  ["worker-env-allow", "FUNCTION_WORKER_ENV_ALLOW", "HOME"],
];
