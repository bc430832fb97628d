import { Handshakes } from "./pipe/handshakes.ts";
import { PipeLink } from "./pipe/pipe-link.ts";
import type { PipeTransport, TransportOptions } from "./transport.ts";

export function createTransport(options: TransportOptions): PipeTransport {
  const handshakes = new Handshakes(options.messageFormat === "flat" ? "line" : (options.framing ?? "auto"));
  return { kind: "pipe", link: (pipes) => new PipeLink(pipes, options, handshakes) };
}
