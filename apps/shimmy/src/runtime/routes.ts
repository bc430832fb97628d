import { createRouter, type Routes } from "@shimmy/adapters";
import type { Logger } from "@shimmy/protocol/internal";
import manifest from "../../package.json" with { type: "json" };
import type { Settings } from "../settings/settings.ts";
import { FLAGS_BY_OPTION, withFlagsInWarnings } from "./advice.ts";
import type { RunningFunction } from "./start-function.ts";
import { makeV8OptimiseEarlier } from "./v8-flags.ts";

/** The parts of a running evaluation function that the routes use. */
interface RouteTarget
  extends Pick<RunningFunction, "commandHandler" | "metrics" | "paramsSchema" | "canReportProgress"> {
  readonly pool: Pick<RunningFunction["pool"], "state">;
}

/**
 * Creates shimmy's HTTP routes from the settings. The HTTP server, the Lambda runtime and subcommands
 * such as `invoke` all use these routes.
 */
export function createAppRoutes(
  settings: Settings,
  target: RouteTarget,
  isReady: () => boolean,
  log: Logger,
): Routes {
  const { pool, commandHandler, metrics, canReportProgress } = target;
  // In the `progress-sidecar-*` settings, "sidecar" means the loopback server that receives the function's
  // progress events.
  const progress = {
    streams: settings["progress-stream-enabled"],
    heartbeat: 1000 * settings["progress-stream-heartbeat-seconds"],
    callbackTimeout: settings["progress-callback-timeout"],
    // The flag can be repeated, and each value is itself a list of hosts.
    allowedHosts: settings["progress-allowed-hosts"].flat(),
    allowsPrivateNetworks: settings["progress-allow-private-networks"],
    maxEvents: settings["progress-sidecar-max-events"],
    burst: settings["progress-sidecar-burst-size"],
    minInterval: settings["progress-sidecar-min-event-interval"],
    hasFunctionEvents: canReportProgress,
  };
  return createRouter({
    commandHandler,
    isReady,
    log: withFlagsInWarnings(log),
    optionLabels: FLAGS_BY_OPTION,
    onRequest(record) {
      metrics.recordRequest(record);
      // V8 is tuned once the first request has finished. Later calls do nothing.
      makeV8OptimiseEarlier();
    },
    metricsText: () => metrics.render(pool.state()),
    authKey: settings["auth-key"],
    allowNullAnswer: settings["allow-null-answer"],
    progress,
    version: manifest.version,
    // The schema is read on each use, because `shimmy dev` replaces it when the function is reloaded.
    getParamsSchema: () => target.paramsSchema,
  });
}
