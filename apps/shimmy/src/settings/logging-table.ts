import { LOG_LEVELS } from "../logging/logger.ts";
import type { Setting } from "./table.ts";
import * as values from "./values.ts";

export const LOGGING = {
  "log-level": {
    variable: "LOG_LEVEL",
    kind: values.choice(LOG_LEVELS),
    fallback: "info",
    about: "The least severe level to log. The function's output is at info.",
  },
  "log-format": {
    variable: "LOG_FORMAT",
    kind: values.choice(["production", "development"]),
    fallback: "development",
    about: "Production is JSON lines; development is readable lines. Both go to stderr.",
  },
  "sentry-dsn": {
    variable: "SENTRY_DSN",
    kind: values.sentryDsn,
    about: "Report crashes, timeouts and internal errors to this Sentry project.",
  },
  "sentry-environment": {
    variable: "SENTRY_ENVIRONMENT",
    kind: values.text("NAME"),
    fallback: "local",
    about: "The environment that reports are filed under.",
  },
  "sentry-debug": {
    variable: "SENTRY_DEBUG",
    kind: values.onOrOff,
    fallback: "false",
    about: "Log each report that is sent.",
  },
} satisfies Record<string, Setting>;
