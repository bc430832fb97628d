import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

/** The settings for workers, which are the processes that run the evaluation function. */
export const WORKER_SETTINGS = {
  "max-workers": {
    envVar: "FUNCTION_MAX_PROCS",
    short: "n",
    type: types.integer(0),
    defaultDescription: "0, for one per available CPU core",
    description: "The maximum number of worker processes. Each runs one call at a time.",
  },
  "min-workers": {
    envVar: "FUNCTION_MIN_PROCS",
    type: types.integer(0),
    default: "1",
    description: "The number of workers to keep running even when they are idle.",
  },
  "worker-start-timeout": {
    envVar: "FUNCTION_WORKER_START_TIMEOUT",
    type: types.timeout,
    default: "15s",
    description:
      "How long a worker may take to become ready. The default is 120s on Lambda with provisioned concurrency, SnapStart or managed instances.",
  },
  "worker-send-timeout": {
    envVar: "FUNCTION_WORKER_SEND_TIMEOUT",
    type: types.timeout,
    default: "30s",
    description: "How long one call to the function may take.",
  },
  "worker-stop-timeout": {
    envVar: "FUNCTION_WORKER_STOP_TIMEOUT",
    type: types.duration,
    default: "5s",
    description: "How long a worker may take to stop before it is killed. 0 kills it immediately.",
  },
  "worker-idle-timeout": {
    envVar: "FUNCTION_WORKER_IDLE_TIMEOUT",
    type: types.timeout,
    default: "5m",
    description:
      "How long a worker may be idle before it is stopped. At least --min-workers workers are kept running.",
  },
  "worker-max-requests": {
    envVar: "FUNCTION_WORKER_MAX_REQUESTS",
    type: types.zeroMeansUnlimited(types.integer(0)),
    default: "0",
    defaultDescription: "0, for no limit",
    description:
      "Replace a worker after this many requests. With 1, every request gets a fresh process, which is started in advance. The default is 1 for a handler with --interface file.",
  },
} satisfies Record<string, Setting>;
