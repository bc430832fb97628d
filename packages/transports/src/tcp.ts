import { connect } from "node:net";
import { connected } from "./socket/dial.ts";
import { portAddressing, targetOf } from "./socket/ports.ts";
import { SocketLink } from "./socket/socket-link.ts";
import { streamConnection } from "./socket/stream-connection.ts";
import type { SocketTransport, TransportOptions } from "./transport.ts";

export function createTransport(options: TransportOptions): SocketTransport {
  const dial = (address: string) => async (signal: AbortSignal) =>
    streamConnection(await connected(connect({ ...targetOf(address), noDelay: true }), signal), options);
  return {
    ...portAddressing(options.address ?? "127.0.0.1:7321"),
    variable: "EVAL_RPC_TCP_ADDRESS",
    link: (address) => new SocketLink(dial(address), options.maxReplyBytes),
  };
}
