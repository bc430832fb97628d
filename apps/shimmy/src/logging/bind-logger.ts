import type { Logger } from "@shimmy/protocol/internal";

/**
 * Returns a logger that a caller can spread into a new object, in order to override one method. A pino logger
 * cannot be spread, because its methods depend on `this`.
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
