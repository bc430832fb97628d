import { type Logging, startLogging } from "../logging/logger.ts";
import { addErrorReporting } from "../monitoring/error-reporting.ts";
import type { Settings } from "../settings/settings.ts";
import { startupFields } from "./startup-fields.ts";

/** Runs a server with the log and Sentry set up, and flushes both when it stops or crashes. */
export async function runWithLogging(
  settings: Settings,
  runServer: (logging: Logging) => Promise<number>,
): Promise<number> {
  const logOptions = { level: settings["log-level"], format: settings["log-format"] };
  const logging = await addErrorReporting(startLogging(logOptions), settings);
  logging.log.info(startupFields(settings), "starting shimmy");
  process.once("uncaughtException", (err) => {
    logging.log.error({ err }, "shimmy has crashed");
    void logging.flush().finally(() => process.exit(1));
  });
  return runServer(logging).finally(logging.flush);
}
