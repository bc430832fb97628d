import { finished } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";

/** If stdin is already closed, the stream ends well within this time. */
const STDIN_END_WAIT_MS = 100;

/** Discards stdin, and resolves when it ends. */
export function waitForStdinEnd(): Promise<void> {
  return finished(process.stdin.resume());
}

/**
 * Makes the process exit whenever stdin ends, now or later. Waits briefly before resolving, so that if stdin
 * is already closed, the process exits before the caller continues.
 */
export async function exitIfStdinEnds(): Promise<void> {
  void waitForStdinEnd().then(() => process.exit(0));
  await sleep(STDIN_END_WAIT_MS);
}
