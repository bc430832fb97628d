/**
 * `panic` and `fatal` are accepted for compatibility with the Go shim, which shimmy replaces. Nothing is
 * logged at those two levels.
 */
export const LOG_LEVELS = ["debug", "info", "warn", "error", "panic", "fatal"] as const;

/** `production` is JSON lines, and `development` is readable lines. */
export const LOG_FORMATS = ["production", "development"] as const;

export interface LogOptions {
  readonly level: (typeof LOG_LEVELS)[number];
  readonly format: (typeof LOG_FORMATS)[number];
}
