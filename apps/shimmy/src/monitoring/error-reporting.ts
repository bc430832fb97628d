import type { Logging } from "../logging/logger.ts";
import type { Settings } from "../settings/settings.ts";

/**
 * Sends every logged error to Sentry, and returns a copy of `logging` whose `flush` also waits for those
 * reports. If `--sentry-dsn` is not set, returns `logging` unchanged.
 */
export async function addErrorReporting(logging: Logging, settings: Settings): Promise<Logging> {
  const dsn = settings["sentry-dsn"];
  if (!dsn) return logging;
  const { startSentry } = await import("./sentry.ts");
  const options = { dsn, environment: settings["sentry-environment"], debug: settings["sentry-debug"] };
  const sentry = startSentry(options, logging.log.child({ component: "sentry" }));
  logging.onError(sentry.report);
  return {
    ...logging,
    async flush() {
      // The log is flushed immediately, because the caller may stop waiting before Sentry responds.
      // The log is flushed again after Sentry responds, because sending a report can log a warning.
      await Promise.all([logging.flush(), sentry.flush().then(logging.flush)]);
    },
  };
}
