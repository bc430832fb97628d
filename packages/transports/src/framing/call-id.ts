import { kernelRandomInt } from "./kernel-random.ts";

/**
 * Returns a JSON-RPC id that has ten digits and fits in a signed 32-bit integer. The id is random, so that a
 * student cannot forge a reply in text that the function prints.
 */
export function newCallId(): number {
  return kernelRandomInt(1e9, 2 ** 31);
}
