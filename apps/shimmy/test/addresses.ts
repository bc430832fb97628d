import { randomInt } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";

/** For a program that cannot pick its own port. Below the ports of outgoing connections, so that it stays free. */
export async function freeAddress() {
  for (;;) {
    const port = randomInt(10_000, 32_000);
    const server = createServer().listen(port, "127.0.0.1");
    if (!(await once(server, "listening").catch(() => undefined))) continue;
    await once(server.close(), "close");
    return `127.0.0.1:${port}`;
  }
}
