import { LOG_FORMATS, LOG_LEVELS } from "../../logging/options.ts";
import type { Setting } from "../setting.ts";
import * as types from "../value-types.ts";

/**
 * Evaluation functions read LOG_LEVEL too, so shimmy also accepts the level names and numbers of Python and
 * of other logging libraries.
 */
const LEVEL_SYNONYMS = {
  debug: ["trace", "verbose", "all", "notset", "0", "10"],
  info: ["information", "notice", "20"],
  warn: ["warning", "30"],
  error: ["err", "severe", "40"],
  // `dpanic` ("development panic") is a level in zap, a logging library for Go.
  panic: ["dpanic"],
  fatal: ["critical", "crit", "50", "off", "none", "silent"],
};
const FORMAT_SYNONYMS = {
  production: ["json", "prod"],
  development: ["text", "plain", "pretty", "console", "dev"],
};

export const LOGGING_SETTINGS = {
  "log-level": {
    envVar: "LOG_LEVEL",
    isSharedWithFunction: true,
    type: types.choice(LOG_LEVELS, LEVEL_SYNONYMS),
    default: "info",
    description:
      "The lowest level to log. The function's output is logged at info. Synonyms such as WARNING, CRITICAL and trace also work.",
  },
  "log-format": {
    envVar: "LOG_FORMAT",
    isSharedWithFunction: true,
    type: types.choice(LOG_FORMATS, FORMAT_SYNONYMS),
    default: "development",
    description:
      "The format of the log on stderr: production (or json) for JSON lines, and development (or text) for readable lines.",
  },
  "sentry-dsn": {
    envVar: "SENTRY_DSN",
    isSharedWithFunction: true,
    type: types.sentryDsn,
    description: "Report crashes, timeouts and internal errors to this Sentry project.",
  },
  "sentry-environment": {
    envVar: "SENTRY_ENVIRONMENT",
    type: types.text("NAME"),
    default: "local",
    description: "The environment name to put on Sentry reports.",
  },
  "sentry-debug": {
    envVar: "SENTRY_DEBUG",
    isSharedWithFunction: true,
    type: types.boolean,
    default: "false",
    description: "Log the HTTP status of Sentry's response to every report.",
  },
} satisfies Record<string, Setting>;
