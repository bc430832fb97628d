import type { Logging } from "../logging/logger.ts";
import type { Settings } from "../settings/settings.ts";

/**
 * If `--sentry-dsn` is set, sends every logged error to Sentry, and makes `flush` wait for those reports too.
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
      // The log is flushed at once, because the caller may stop waiting before Sentry responds.
      // It is flushed again afterwards, because sending a report can log a warning.
      await Promise.all([logging.flush(), sentry.flush().then(logging.flush)]);
    },
  };
}
