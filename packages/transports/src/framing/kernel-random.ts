import { randomInt } from "node:crypto";
import { openSync, readSync } from "node:fs";

const bytes = Buffer.alloc(6);
let device: number | undefined;

/**
 * Like `crypto.randomInt`, but on Linux it keeps no state in the process. Every copy that is restored from
 * a snapshot, as with Lambda SnapStart, shares Node's cache and OpenSSL's generator. Only the kernel is reseeded.
 */
export function kernelRandomInt(min: number, max: number): number {
  if (process.platform !== "linux" || !fillFromKernel()) return randomInt(min, max);
  return min + (bytes.readUIntBE(0, bytes.length) % (max - min));
}

function fillFromKernel(): boolean {
  try {
    device ??= openSync("/dev/urandom", "r");
    return readSync(device, bytes) === bytes.length;
  } catch {
    // A minimal root may have no /dev, and a shortage of descriptors must not fail a call.
    return false;
  }
}
