import { kernelRandomInt } from "./kernel-random.ts";

/** Unpredictable, so that printed text cannot pass for a reply, and too long to occur by chance. */
export function newCallId(): number {
  return kernelRandomInt(1e9, 2 ** 31);
}
