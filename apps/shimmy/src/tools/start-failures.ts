import type { PoolEvent } from "@shimmy/worker-pool";

type PoolListener = (event: PoolEvent) => void;

/** Limits the memory that is used for one start attempt, however much the function prints. */
const MAX_REMEMBERED_LINES = 1000;

/**
 * Wraps `listener` to hide repeated errors. The worker pool keeps retrying a function that cannot start, and
 * each attempt usually prints the same error. A failed attempt's `output` and `failure` events are dropped if
 * they only repeat lines of the previous attempt. Once a worker is ready, every event is passed on.
 */
export function withoutRepeatedStartFailures(listener: PoolListener): PoolListener {
  let hasStarted = false;
  // The lines are compared as sets, because stdout and stderr may interleave differently in each attempt.
  let previousLines = new Set<string>();
  let currentLines = new Set<string>();
  /**
   * The current attempt's events, which are held back as long as they only repeat the previous attempt. The
   * list is undefined during the first attempt, and for the rest of any attempt that prints something new.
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
