import { constants } from "node:os";

// SIGHUP too: when a terminal closes, the workers in their own process groups hear nothing.
const SIGNALS = ["SIGTERM", "SIGINT", "SIGHUP"] as const;

/** The first signal asks for a clean stop, and the second for an immediate one. */
export function stopSignals(): { first: Promise<NodeJS.Signals>; second: Promise<NodeJS.Signals> } {
  const waiting: ((signal: NodeJS.Signals) => void)[] = [];
  const next = () => new Promise<NodeJS.Signals>((resolve) => waiting.push(resolve));
  for (const signal of SIGNALS) process.on(signal, () => waiting.shift()?.(signal));
  return { first: next(), second: next() };
}

/** As a shell reports it. */
export const statusAfter = (signal: NodeJS.Signals) => 128 + constants.signals[signal];

/** The work's exit status, unless a signal comes first. */
export function untilSignal(work: Promise<number>): Promise<number> {
  return Promise.race([work, stopSignals().first.then(statusAfter)]);
}
