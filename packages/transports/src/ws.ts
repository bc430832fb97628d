import { portAddressing } from "./socket/ports.ts";
import { SocketLink } from "./socket/socket-link.ts";
import type { PeerCheck, SocketTransport, TransportDefinition, TransportOptions } from "./transport.ts";

const ADDRESS = {
  variable: "EVAL_RPC_WS_URL",
  default: "ws://127.0.0.1:7321",
  format: "url",
  schemes: ["ws", "wss"],
} as const;

/** JSON-RPC in WebSocket text messages. */
export const ws: TransportDefinition<"ws"> = {
  name: "ws",
  address: ADDRESS,
  supportsFlatMessages: false,
  needsNetwork: true,
  create: createTransport,
};

/** Creates the ws transport for one evaluation function. */
export function createTransport({ address, maxReplyBytes }: TransportOptions): SocketTransport {
  // The WebSocket client is slow to load, so it is loaded only when this transport is used.
  const client = import("./socket/ws-connection.ts");
  const connectorFor = (url: string, checkPeer?: PeerCheck) => async (signal: AbortSignal) =>
    (await client).connect(url, maxReplyBytes, signal, checkPeer);
  return {
    ...portAddressing(ADDRESS, address),
    link: (url, checkPeer) => new SocketLink(connectorFor(url, checkPeer), maxReplyBytes),
  };
}
