import { portAddressing } from "./socket/ports.ts";
import { SocketLink } from "./socket/socket-link.ts";
import type { PeerCheck, SocketTransport, TransportDefinition, TransportOptions } from "./transport.ts";

const ADDRESS = {
  variable: "EVAL_RPC_HTTP_URL",
  default: "http://127.0.0.1:7321",
  format: "url",
  schemes: ["http", "https"],
} as const;

/** JSON-RPC in the bodies of HTTP POST requests. */
export const http: TransportDefinition<"http"> = {
  name: "http",
  address: ADDRESS,
  supportsFlatMessages: false,
  needsNetwork: true,
  create: createTransport,
};

/** Creates the http transport for one function. */
export function createTransport({ address, maxReplyBytes }: TransportOptions): SocketTransport {
  // The HTTP client is slow to load, so it is loaded only when this transport is used.
  const clientModule = import("./socket/http-connection.ts");
  const connectorFor = (url: string, checkPeer?: PeerCheck) => async (signal: AbortSignal) =>
    (await clientModule).connect(url, maxReplyBytes, signal, checkPeer);
  return {
    ...portAddressing(ADDRESS, address),
    link: (url, checkPeer) => new SocketLink(connectorFor(url, checkPeer), maxReplyBytes),
  };
}
