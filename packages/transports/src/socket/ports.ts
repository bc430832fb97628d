import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import type { AddressDefinition, SocketTransport } from "../transport.ts";
import { isListening } from "./dial.ts";

/**
 * Captures four parts of an address: an optional scheme with any credentials, the host (in brackets for
 * IPv6), an optional port, and the rest.
 */
const ADDRESS_PARTS = /^(\w+:\/\/(?:[^/@]*@)?)?(\[[^\]]*\]|[^:/?]*)(?::(\d+))?(.*)$/;
/** A worker that listens on every interface is reached on loopback. */
const LOOPBACK_FOR_WILDCARD_HOST = new Map([
  ["", "127.0.0.1"],
  ["0.0.0.0", "127.0.0.1"],
  ["::", "::1"],
]);

/** Parses `host:port` or a URL into the host and port to connect to. `secure` says whether to use TLS. */
export function parseAddress(address: string): { host: string; port: number; secure: boolean } {
  const [, scheme = "", bracketedHost = "", port] = ADDRESS_PARTS.exec(address) ?? [];
  const host = bracketedHost.replace(/^\[|\]$/g, "");
  const secure = /^(https|wss):/i.test(scheme);
  return {
    host: LOOPBACK_FOR_WILDCARD_HOST.get(host) ?? host,
    port: Number(port ?? (secure ? 443 : 80)),
    secure,
  };
}

/**
 * Returns every part of a `SocketTransport` except `link`, for a transport on which each worker gets a port
 * of its own. `address` is where the first worker listens.
 */
export function portAddressing(
  definition: AddressDefinition,
  address = definition.default,
): Omit<SocketTransport, "link"> {
  return {
    kind: "socket",
    variable: definition.variable,
    address,
    async anotherAddress() {
      const port = await freePort(parseAddress(address).host);
      // The address is edited as text, because the URL class would add a trailing slash that the evaluation
      // function may not expect.
      return address.replace(
        ADDRESS_PARTS,
        (_, scheme = "", host, _port, rest) => `${scheme}${host}:${port}${rest}`,
      );
    },
    // `answers` reports whether any process is listening at an address.
    answers: (candidate) => isListening(parseAddress(candidate)),
    endpointOf: parseAddress,
    // Unlike a socket file, a port needs no cleanup after its listener has exited.
    async tidy() {},
  };
}

/** Finds an unused port by briefly listening on port 0, which lets the operating system choose one. */
async function freePort(host: string): Promise<number> {
  const server = createServer((socket) => socket.destroy()).listen(0, host);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
