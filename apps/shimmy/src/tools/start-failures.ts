import type { PoolEvent } from "@shimmy/worker-pool";

type PoolListener = (event: PoolEvent) => void;

const MAX_REMEMBERED_LINES = 1000;

/**
 * The worker pool keeps retrying a function that cannot start, and every attempt prints the same error. The
 * returned listener passes on an attempt's output and failure only if they differ from the previous
 * attempt's.
 */
export function withoutRepeatedStartFailures(listener: PoolListener): PoolListener {
  let hasStarted = false;
  // The lines are compared as sets, because stdout and stderr may interleave differently in each attempt.
  let previousLines = new Set<string>();
  let currentLines = new Set<string>();
  /**
   * The current attempt's events, which are held back while they only repeat the previous attempt's. It is
   * undefined during the first attempt, and once an attempt has printed something new.
   */
  let withheld: PoolEvent[] | undefined;

  function flushWithheld(): void {
    for (const event of withheld ?? []) listener(event);
    withheld = undefined;
  }

  return (event) => {
    if (hasStarted) return listener(event);
    if (event.type === "output" || event.type === "failure") {
      const line = event.type === "output" ? event.line : event.message;
      if (currentLines.size < MAX_REMEMBERED_LINES) currentLines.add(line);
      if (withheld && withheld.length < MAX_REMEMBERED_LINES && previousLines.has(line)) {
        withheld.push(event);
        return;
      }
      flushWithheld();
    } else if (event.type === "worker-replaced" && event.cause === "failed_start") {
      // The attempt is over. Any events that are still withheld were all repeats, so they are discarded.
      [previousLines, currentLines, withheld] = [currentLines, new Set(), []];
    } else if (event.type === "worker-ready") {
      hasStarted = true;
      flushWithheld();
    }
    listener(event);
  };
}
