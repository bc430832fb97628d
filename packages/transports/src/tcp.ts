import { connect } from "node:net";
import { waitForConnection } from "./socket/dial.ts";
import { parseAddress, portAddressing } from "./socket/ports.ts";
import { SocketLink } from "./socket/socket-link.ts";
import { streamConnection } from "./socket/stream-connection.ts";
import type { SocketTransport, TransportDefinition, TransportOptions } from "./transport.ts";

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
  const connectorFor = (address: string) => async (signal: AbortSignal) => {
    const socket = connect({ ...parseAddress(address), noDelay: true });
    return streamConnection(await waitForConnection(socket, signal), options);
  };
  return {
    ...portAddressing(ADDRESS, options.address),
    link: (address) => new SocketLink(connectorFor(address), options.maxReplyBytes),
  };
}
