import { HandshakeNegotiator } from "./pipe/handshake-negotiator.ts";
import { PipeLink } from "./pipe/pipe-link.ts";
import type { PipeTransport, TransportDefinition, TransportOptions } from "./transport.ts";

/** Sends calls to the evaluation function's stdin, and reads its replies from stdout. */
export const stdio: TransportDefinition<"stdio"> = {
  name: "stdio",
  supportsFlatMessages: true,
  needsNetwork: false,
  create: createTransport,
};

/**
 * Creates the stdio transport for one function. The function's workers share one negotiator, so the framing
 * (`Content-Length` headers or newlines) is detected only once.
 */
export function createTransport(options: TransportOptions): PipeTransport {
  // The older "flat" message format, which is not JSON-RPC, always has one message on each line.
  const framing = options.messageFormat === "flat" ? "line" : (options.framing ?? "auto");
  const negotiator = new HandshakeNegotiator(framing);
  return { kind: "pipe", link: (pipes) => new PipeLink(pipes, options, negotiator) };
}
