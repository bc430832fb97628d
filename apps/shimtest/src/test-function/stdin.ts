import { finished } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";

/** How long to wait for end-of-file. A stdin that is already closed reports it well within this time. */
const END_OF_FILE_MS = 100;

/** Discards stdin, and resolves when it ends. */
export function waitForStdinEnd(): Promise<void> {
  return finished(process.stdin.resume());
}

/** Makes the process exit as soon as stdin ends. Resolves after a short wait if stdin is still open. */
export async function exitIfStdinEnds(): Promise<void> {
  void waitForStdinEnd().then(() => process.exit(0));
  await sleep(END_OF_FILE_MS);
}
