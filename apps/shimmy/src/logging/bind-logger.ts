import type { Logger } from "@shimmy/protocol/internal";

/**
 * Returns a logger whose methods do not depend on `this`, as pino's methods do. A caller can therefore spread
 * the result into a new object and override one method.
 */
export function bindLogger(log: Logger): Logger {
  return {
    isLevelEnabled: (level) => log.isLevelEnabled?.(level) ?? true,
    debug: (fields, message) => log.debug(fields, message),
    info: (fields, message) => log.info(fields, message),
    warn: (fields, message) => log.warn(fields, message),
    error: (fields, message) => log.error(fields, message),
  };
}
