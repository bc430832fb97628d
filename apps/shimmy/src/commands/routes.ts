import { createRoutes, type RouteOptions, type Routes } from "@shimmy/adapters";
import manifest from "../../package.json" with { type: "json" };
import type { Settings } from "../settings/settings.ts";

/** The routes as the settings say, for either host. */
export function routesFor(
  settings: Settings,
  wiring: Pick<RouteOptions, "runCommand" | "isReady" | "log">,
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
  };
  return createRoutes({ ...wiring, authKey: settings["auth-key"], progress, version: manifest.version });
}
