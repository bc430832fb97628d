// Released exports that have been replaced. They keep working.
import { findTransport, type TransportName } from "./registry.ts";
import type { Transport, TransportOptions } from "./transport.ts";

/** @deprecated Use `findTransport(name).create(options)`. */
export async function loadTransport(name: TransportName, options: TransportOptions): Promise<Transport> {
  return findTransport(name).create(options);
}
