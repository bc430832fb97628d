import { finished } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";

/** A stdin that is already at its end says so well within this time. */
const END_OF_FILE_MS = 100;

export function stdinEnd(): Promise<void> {
  return finished(process.stdin.resume());
}

/** Resolves if stdin is still open, and exits as soon as it ends. */
export async function exitIfStdinEnds(): Promise<void> {
  void stdinEnd().then(() => process.exit(0));
  await sleep(END_OF_FILE_MS);
}
