import { LOG_LEVELS } from "../logging/logger.ts";
import type { Setting } from "./table.ts";
import * as values from "./values.ts";

/** The names and numbers of Python's logging module, and those of other common libraries. */
const LEVEL_SYNONYMS = {
  debug: ["trace", "verbose", "all", "notset", "0", "10"],
  info: ["information", "notice", "20"],
  warn: ["warning", "30"],
  error: ["err", "severe", "40"],
  panic: ["dpanic"],
  fatal: ["critical", "crit", "50", "off", "none", "silent"],
};
const FORMAT_SYNONYMS = {
  production: ["json", "prod"],
  development: ["text", "plain", "pretty", "console", "dev"],
};

export const LOGGING = {
  "log-level": {
    variable: "LOG_LEVEL",
    isShared: true,
    kind: values.choice(LOG_LEVELS, LEVEL_SYNONYMS),
    fallback: "info",
    about:
      "The least severe level to log. The function's output is at info. Synonyms such as WARNING, CRITICAL and trace work too.",
  },
  "log-format": {
    variable: "LOG_FORMAT",
    isShared: true,
    kind: values.choice(["production", "development"], FORMAT_SYNONYMS),
    fallback: "development",
    about: "Production (or json) is JSON lines; development (or text) is readable lines. Both go to stderr.",
  },
  "sentry-dsn": {
    variable: "SENTRY_DSN",
    isShared: true,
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
    isShared: true,
    kind: values.onOrOff,
    fallback: "false",
    about: "Log each report that is sent.",
  },
} satisfies Record<string, Setting>;
