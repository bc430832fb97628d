import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import type { SocketTransport } from "../transport.ts";
import { answers } from "./dial.ts";

/** An optional scheme with credentials, the host, an optional port, and the rest. */
const ADDRESS = /^(\w+:\/\/(?:[^/@]*@)?)?(\[[^\]]*\]|[^:/?]*)(?::(\d+))?(.*)$/;
/** A worker that listens on every interface is dialled on loopback. */
const WILDCARDS = new Map([
  ["", "127.0.0.1"],
  ["0.0.0.0", "127.0.0.1"],
  ["::", "::1"],
]);

/** Where to dial for `host:port` or a URL. */
export function targetOf(address: string): { host: string; port: number; secure: boolean } {
  const [, scheme = "", written = "", port] = ADDRESS.exec(address) ?? [];
  const host = written.replace(/^\[|\]$/g, "");
  const secure = /^(https|wss):/i.test(scheme);
  return { host: WILDCARDS.get(host) ?? host, port: Number(port ?? (secure ? 443 : 80)), secure };
}

/** What tcp, http and ws share: workers differ by port. */
export function portAddressing(address: string): Omit<SocketTransport, "variable" | "link"> {
  return {
    kind: "socket",
    address,
    async anotherAddress() {
      const port = await freePort(targetOf(address).host);
      // Edited as text, since URL would add a slash that a function's own parsing may not expect.
      return address.replace(
        ADDRESS,
        (_, scheme = "", host, _port, rest) => `${scheme}${host}:${port}${rest}`,
      );
    },
    answers: (candidate) => answers(targetOf(candidate)),
    async tidy() {},
  };
}

async function freePort(host: string): Promise<number> {
  const server = createServer((socket) => socket.destroy()).listen(0, host);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
