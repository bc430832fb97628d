import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

export const REQUEST_LIMIT_SETTINGS = {
  "max-message-size": {
    envVar: "MAX_MESSAGE_SIZE",
    type: types.byteSize,
    default: "32MiB",
    description: "The maximum size of a request body, and of a reply from the function.",
  },
  "max-queue": {
    envVar: "MAX_QUEUE",
    type: types.integer(0),
    default: "1024",
    description: "The maximum number of requests that may wait for a worker.",
  },
  "queue-timeout": {
    envVar: "QUEUE_TIMEOUT",
    type: types.timeout,
    default: "60s",
    description: "How long a request may wait for a worker.",
  },
} satisfies Record<string, Setting>;
