import type { Logger } from "@shimmy/protocol/internal";

/** Returns a logger whose methods do not depend on `this`, unlike pino's, so that one of them can be overridden. */
export function bindLogger(log: Logger): Logger {
  return {
    isLevelEnabled: (level) => log.isLevelEnabled?.(level) ?? true,
    debug: (fields, message) => log.debug(fields, message),
    info: (fields, message) => log.info(fields, message),
    warn: (fields, message) => log.warn(fields, message),
    error: (fields, message) => log.error(fields, message),
  };
}
