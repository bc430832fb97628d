import type { Logging } from "../logging/logger.ts";
import type { Settings } from "../settings/settings.ts";

/** With a DSN, every error that is logged also goes to Sentry, and a flush waits for that too. */
export async function withReporting(logging: Logging, settings: Settings): Promise<Logging> {
  const dsn = settings["sentry-dsn"];
  if (!dsn) return logging;
  const { log } = logging;
  const options = { dsn, environment: settings["sentry-environment"], debug: settings["sentry-debug"] };
  const sentry = (await import("./sentry.ts")).startSentry(options, log);
  return {
    log: {
      ...log,
      error(fields, message) {
        log.error(fields, message);
        sentry.report(fields, message);
      },
    },
    async flush() {
      // The log must not wait for Sentry, since the caller may stop waiting. Sending can add lines to it too.
      await Promise.all([logging.flush(), sentry.flush().then(logging.flush)]);
    },
  };
}
