import { connectTcp } from "./socket/dial.ts";
import { parseAddress, portAddressing } from "./socket/ports.ts";
import { SocketLink } from "./socket/socket-link.ts";
import { streamConnection } from "./socket/stream-connection.ts";
import type { PeerCheck, SocketTransport, TransportDefinition, TransportOptions } from "./transport.ts";

/** A worker reads the address to listen on from this environment variable. */
const ADDRESS = { variable: "EVAL_RPC_TCP_ADDRESS", default: "127.0.0.1:7321", format: "host-port" } as const;

/** JSON-RPC on a TCP connection. */
export const tcp: TransportDefinition<"tcp"> = {
  name: "tcp",
  address: ADDRESS,
  supportsFlatMessages: false,
  needsNetwork: true,
  create: createTransport,
};

/** Creates the tcp transport for one evaluation function. */
export function createTransport(options: TransportOptions): SocketTransport {
  const connectorFor = (address: string, checkPeer?: PeerCheck) => async (signal: AbortSignal) =>
    streamConnection(await connectTcp(parseAddress(address), signal, checkPeer), options);
  return {
    ...portAddressing(ADDRESS, options.address),
    link: (address, checkPeer) => new SocketLink(connectorFor(address, checkPeer), options.maxReplyBytes),
  };
}
