import { createRouter, type RouterOptions, type Routes } from "@shimmy/adapters";
import type { Logger } from "@shimmy/protocol/internal";
import manifest from "../../package.json" with { type: "json" };
import type { Settings } from "../settings/settings.ts";
import { FLAGS_BY_OPTION, withFlagsInWarnings } from "./advice.ts";
import type { FunctionHost } from "./function-host.ts";
import { makeV8OptimiseEarlier } from "./v8-flags.ts";

/**
 * Creates shimmy's HTTP routes for a function. The HTTP server, the Lambda runtime and subcommands such as
 * `invoke` all use these routes.
 */
export function createAppRoutes(
  host: FunctionHost,
  log: Logger,
  options: Partial<RouterOptions> = {},
): Routes {
  return createRouter({
    commandHandler: host,
    isReady: () => host.current.pool.isReady(),
    log: withFlagsInWarnings(log),
    optionLabels: FLAGS_BY_OPTION,
    onRequest(record) {
      host.metrics.recordRequest(record);
      // V8 is tuned once the first request has finished. Later calls do nothing.
      makeV8OptimiseEarlier();
    },
    metricsText: () => host.metrics.render(host.current.pool.state(), host.current.version.current),
    getFunctionVersion: () => host.current.version.current,
    allowNullAnswer: host.current.spec.allowNullAnswer,
    version: manifest.version,
    // The schema is read on each use, because it changes when the function is replaced.
    getParamsSchema: () => host.current.paramsSchema,
    ...options,
    progress: { ...options.progress, hasFunctionEvents: host.current.canReportProgress },
  });
}

/** Returns the options of the routes that matter only to clients in other processes. */
export function serverOptions(settings: Settings): Pick<RouterOptions, "authKey" | "progress"> {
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
  };
  return { authKey: settings["auth-key"], progress };
}
