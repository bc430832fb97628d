import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import type { Fixture } from "./fixture.ts";
import { LOOPBACK } from "./ports.ts";

/** Starts an HTTP server on loopback that closes when the test ends. Resolves to its `host:port`. */
export async function startMockServer({ signal }: Fixture, listener: RequestListener): Promise<string> {
  const server = createServer(listener);
  await once(server.listen(0, LOOPBACK), "listening");
  signal.addEventListener("abort", () => server.close().closeAllConnections());
  return `${LOOPBACK}:${(server.address() as AddressInfo).port}`;
}
