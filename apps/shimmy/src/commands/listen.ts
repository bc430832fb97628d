import { type HttpServer, type Routes, startServer } from "@shimmy/adapters";
import { SetupError } from "@shimmy/worker-pool";
import type { Settings } from "../settings/settings.ts";

const LISTEN_FAILURES: Record<string, string> = {
  EADDRINUSE: "the port is already in use",
  EACCES: "this user may not open that port",
  EADDRNOTAVAIL: "that is not an address of this machine",
};

export async function listen(routes: Routes, settings: Settings): Promise<HttpServer> {
  const { host, port, h2c } = settings;
  try {
    const bareHost = host.trim().replace(/^\[(.*)\]$/, "$1");
    return await startServer({
      routes,
      host: bareHost,
      port,
      h2c,
      maxBodyBytes: settings["max-message-size"],
    });
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new SetupError(`cannot listen on ${hostInUrl(host)}:${port}: ${LISTEN_FAILURES[code] ?? message}`);
  }
}

export function hostInUrl(host: string): string {
  return host.includes(":") && !host.startsWith("[") ? `[${host}]` : host;
}
