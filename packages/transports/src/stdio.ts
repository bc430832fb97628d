import { HandshakeNegotiator } from "./pipe/handshake-negotiator.ts";
import { PipeLink } from "./pipe/pipe-link.ts";
import type { PipeTransport, TransportDefinition, TransportOptions } from "./transport.ts";

/** JSON-RPC on the function's stdin and stdout. */
export const stdio: TransportDefinition<"stdio"> = {
  name: "stdio",
  supportsFlatMessages: true,
  needsNetwork: false,
  create: createTransport,
};

/**
 * Creates the stdio transport for one function. The framing is detected once, and reused for all its workers.
 */
export function createTransport(options: TransportOptions): PipeTransport {
  // The older "flat" message format, which is not JSON-RPC, always has one message on each line.
  const framing = options.messageFormat === "flat" ? "line" : (options.framing ?? "auto");
  const negotiator = new HandshakeNegotiator(framing);
  return { kind: "pipe", link: (pipes) => new PipeLink(pipes, options, negotiator) };
}
