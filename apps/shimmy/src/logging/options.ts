/**
 * `panic` and `fatal` are accepted for compatibility with the Go shim, the older program that shimmy
 * replaces. No log entry has either level, so choosing one of them turns logging off.
 */
export const LOG_LEVELS = ["debug", "info", "warn", "error", "panic", "fatal"] as const;

/** `production` writes each entry as a line of JSON, and `development` writes human-readable text. */
export const LOG_FORMATS = ["production", "development"] as const;

export interface LogOptions {
  readonly level: (typeof LOG_LEVELS)[number];
  readonly format: (typeof LOG_FORMATS)[number];
}
