import { type Routes, type RunningServer, startHttpServer } from "@shimmy/adapters";
import { SetupError } from "@shimmy/worker-pool";
import type { Settings } from "../settings/settings.ts";

const LISTEN_ERROR_REASONS: Record<string, string> = {
  EADDRINUSE: "the port is already in use; stop the program that uses it, or choose another with --port",
  EACCES: "this user may not open that port; choose one above 1023 with --port",
  EADDRNOTAVAIL: "that is not an address of this machine; choose another with --host",
};

/** Starts the HTTP server. Throws a `SetupError` that gives the reason if the address cannot be used. */
export async function listen(
  routes: Routes,
  settings: Settings,
  { host, h2c }: Pick<Settings, "host" | "h2c"> = settings,
): Promise<RunningServer> {
  const { port } = settings;
  try {
    // An IPv6 address may be given in brackets, as in a URL, but Node accepts it only without them.
    const hostWithoutBrackets = host.trim().replace(/^\[(.*)\]$/, "$1");
    return await startHttpServer({
      routes,
      host: hostWithoutBrackets,
      port,
      h2c,
      maxBodyBytes: settings["max-message-size"],
    });
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new SetupError(
      `cannot listen on ${formatHostForUrl(host)}:${port}: ${LISTEN_ERROR_REASONS[code] ?? message}`,
      { cause: error },
    );
  }
}

/** Puts a bare IPv6 address in brackets. Any other host is returned unchanged. */
export function formatHostForUrl(host: string): string {
  return host.includes(":") && !host.startsWith("[") ? `[${host}]` : host;
}
