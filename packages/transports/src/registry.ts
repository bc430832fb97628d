import { http } from "./http.ts";
import { ipc } from "./ipc.ts";
import { stdio } from "./stdio.ts";
import { tcp } from "./tcp.ts";
import type { TransportDefinition } from "./transport.ts";
import { ws } from "./ws.ts";

/** The built-in transports. shimmy derives its transport flags and environment variables from this list. */
export const transports = [stdio, ipc, tcp, http, ws] as const;

/** The name of a built-in transport. */
export type TransportName = (typeof transports)[number]["name"];

/** The names of the built-in transports. */
export const transportNames: readonly TransportName[] = transports.map(({ name }) => name);

/**
 * Returns the definition of a built-in transport.
 *
 * @example
 * const transport = findTransport("tcp").create({ address: "127.0.0.1:7000", maxReplyBytes: 1_000_000 });
 */
export function findTransport(name: TransportName): TransportDefinition {
  const definition = transports.find((each) => each.name === name);
  if (!definition) throw new TypeError(`there is no transport named ${JSON.stringify(name)}`);
  return definition;
}
