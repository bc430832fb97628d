import { randomInt } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";

/**
 * Returns `127.0.0.1:PORT` with a free port, for a program that cannot pick its own. The port is below the
 * ephemeral range (from 32768 on Linux), so another socket is unlikely to take it before the program starts.
 */
export async function freeAddress() {
  for (;;) {
    const port = randomInt(10_000, 32_000);
    const server = createServer().listen(port, "127.0.0.1");
    try {
      await once(server, "listening");
    } catch (error) {
      if (error.code === "EADDRINUSE") continue;
      throw error;
    }
    await once(server.close(), "close");
    return `127.0.0.1:${port}`;
  }
}
