import { randomInt } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";

/**
 * Returns `127.0.0.1:PORT` with a free port, for a program that cannot pick its own. The port is below the
 * range that the system assigns to other sockets, so it is unlikely to be taken before the program starts.
 */
export async function freeAddress() {
  for (;;) {
    const port = randomInt(10_000, 32_000);
    const server = createServer().listen(port, "127.0.0.1");
    if (!(await once(server, "listening").catch(() => undefined))) continue;
    await once(server.close(), "close");
    return `127.0.0.1:${port}`;
  }
}
