import { kernelRandomInt } from "./kernel-random.ts";

/** Ids are random and ten digits long, so that a student's printed text cannot be mistaken for a reply. */
export function newCallId(): number {
  return kernelRandomInt(1e9, 2 ** 31);
}
