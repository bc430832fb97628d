import { randomInt } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";

export const LOOPBACK = "127.0.0.1";

const usedPorts = new Set<number>();

/**
 * Finds an unused port. It picks one below the ephemeral range, so that no outgoing connection can take the
 * port before the program binds it.
 */
export async function freePort(): Promise<number> {
  for (;;) {
    const port = randomInt(10_000, 32_000);
    if (usedPorts.has(port)) continue;
    usedPorts.add(port);
    const server = createServer().listen(port, LOOPBACK);
    if (!(await once(server, "listening").catch(() => undefined))) continue;
    await once(server.close(), "close");
    return port;
  }
}
