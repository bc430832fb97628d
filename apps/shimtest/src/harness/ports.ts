import { randomInt } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";

export const LOOPBACK = "127.0.0.1";

/**
 * These ports are below the ephemeral range, from which outgoing connections get their local ports. No such
 * connection can therefore take a chosen port before the program under test binds that port.
 */
const PORT_RANGE = [10_000, 32_000] as const;
/** This is far more ports than the tests use at once, and far fewer than `PORT_RANGE` contains. */
const MAX_RECENT_PORTS = 5000;
const MAX_ATTEMPTS = 1000;

/** A port looks free until the program under test binds it, so recent choices must not be repeated. */
const recentPorts = new Set<number>();

/** Picks a random port that has not been picked recently. Another process may be using that port. */
export function pickPort(): number {
  let port = randomInt(...PORT_RANGE);
  while (recentPorts.has(port)) port = randomInt(...PORT_RANGE);
  recentPorts.add(port);
  const [oldest = port] = recentPorts;
  if (recentPorts.size > MAX_RECENT_PORTS) recentPorts.delete(oldest);
  return port;
}

/** Finds a loopback port on which nothing is listening. */
export async function freePort(): Promise<number> {
  for (let attempt = 1; ; attempt++) {
    const port = pickPort();
    const server = createServer().listen(port, LOOPBACK);
    try {
      await once(server, "listening");
    } catch (cause) {
      if (attempt < MAX_ATTEMPTS) continue;
      throw new Error(`cannot find a free port on ${LOOPBACK}: ${(cause as Error).message}`, { cause });
    }
    await once(server.close(), "close");
    return port;
  }
}
