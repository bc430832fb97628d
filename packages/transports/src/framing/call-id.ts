import { kernelRandomInt } from "./kernel-random.ts";

/**
 * Returns a random JSON-RPC id that has ten digits and fits in a signed 32-bit integer.
 *
 * The evaluation function may print a student's text on the stream that carries its replies, and shimmy
 * recognises a reply by its id. A student who could predict the id could therefore forge a reply.
 */
export function newCallId(): number {
  return kernelRandomInt(1e9, 2 ** 31);
}
