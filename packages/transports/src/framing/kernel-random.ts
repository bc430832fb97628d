import { randomInt } from "node:crypto";
import { openSync, readSync } from "node:fs";

/** Six bytes are the most that `readUIntBE` can read. */
const bytes = Buffer.alloc(6);
let urandomFd: number | undefined;

/**
 * Like `crypto.randomInt`, but on Linux it reads from the kernel every time. Processes that are restored from
 * one snapshot, as with Lambda SnapStart, start with the same state in Node's and OpenSSL's generators, and
 * would produce the same numbers. The kernel's generator is reseeded after a restore.
 */
export function kernelRandomInt(min: number, max: number): number {
  if (process.platform !== "linux" || !fillFromKernel()) return randomInt(min, max);
  return min + (bytes.readUIntBE(0, bytes.length) % (max - min));
}

function fillFromKernel(): boolean {
  try {
    urandomFd ??= openSync("/dev/urandom", "r");
    return readSync(urandomFd, bytes) === bytes.length;
  } catch {
    // A minimal container may have no /dev, and running out of file descriptors must not fail a call.
    return false;
  }
}
