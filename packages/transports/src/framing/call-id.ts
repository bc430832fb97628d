import { kernelRandomInt } from "./kernel-random.ts";

/**
 * Returns a JSON-RPC id that has ten digits and fits in a signed 32-bit integer. A reply is recognised by its
 * id, and the function may print a student's text on the same stream. The id is random, so that such text
 * cannot contain a forged reply.
 */
export function newCallId(): number {
  return kernelRandomInt(1e9, 2 ** 31);
}
