import { createRoutes, type Routes } from "@shimmy/adapters";
import type { Logger } from "@shimmy/protocol";
import manifest from "../../package.json" with { type: "json" };
import type { Settings } from "../settings/settings.ts";
import { optimiseEarly } from "./engine.ts";
import type { RunningFunction } from "./function.ts";

/** The routes as the settings say, for either host. */
export function routesFor(
  settings: Settings,
  {
    pool,
    runCommand,
    metrics,
    canReportProgress,
  }: Pick<RunningFunction, "runCommand" | "metrics" | "canReportProgress"> & {
    pool: Pick<RunningFunction["pool"], "state">;
  },
  isReady: () => boolean,
  log: Logger,
): Routes {
  const progress = {
    streams: settings["progress-stream-enabled"],
    heartbeat: 1000 * settings["progress-stream-heartbeat-seconds"],
    callbackTimeout: settings["progress-callback-timeout"],
    allowedHosts: settings["progress-allowed-hosts"].flat(),
    allowsPrivateNetworks: settings["progress-allow-private-networks"],
    maxEvents: settings["progress-sidecar-max-events"],
    burst: settings["progress-sidecar-burst-size"],
    minInterval: settings["progress-sidecar-min-event-interval"],
    hasFunctionEvents: canReportProgress,
  };
  return createRoutes({
    runCommand,
    isReady,
    log,
    onRequest(record) {
      metrics.requestEnded(record);
      optimiseEarly();
    },
    metricsText: () => metrics.text(pool.state()),
    authKey: settings["auth-key"],
    progress,
    version: manifest.version,
  });
}
