import { constants } from "node:os";

// Workers have process groups of their own, so a signal that killed shimmy would leave them running. This is
// every signal that would, except those that report a fault in the process itself, such as SIGSEGV.
const SIGNALS = [
  ...["SIGTERM", "SIGINT", "SIGHUP", "SIGQUIT", "SIGBREAK", "SIGUSR2", "SIGABRT", "SIGALRM", "SIGVTALRM"],
  ...["SIGXCPU", "SIGIO", "SIGPWR", "SIGSTKFLT", "SIGSYS"],
  // V8's profiler takes its samples with this one.
  ...(process.execArgv.some((flag) => /^--(.*prof|inspect)/.test(flag)) ? [] : ["SIGPROF"]),
].filter((name) => name in constants.signals) as NodeJS.Signals[];

/** Under `npm run`, one Ctrl-C arrives twice: from the terminal, and forwarded by npm. */
const REPEAT_MS = 300;

/** The first signal asks for a clean stop, and the second for an immediate one. */
export function stopSignals(): { first: Promise<NodeJS.Signals>; second: Promise<NodeJS.Signals> } {
  const waiting: ((signal: NodeJS.Signals) => void)[] = [];
  const next = () => new Promise<NodeJS.Signals>((resolve) => waiting.push(resolve));
  for (const signal of SIGNALS) {
    let lastCountedAt = Number.NEGATIVE_INFINITY;
    process.on(signal, () => {
      if (performance.now() - lastCountedAt < REPEAT_MS) return;
      lastCountedAt = performance.now();
      waiting.shift()?.(signal);
    });
  }
  return { first: next(), second: next() };
}

/** As a shell reports it. */
export const statusAfter = (signal: NodeJS.Signals) => 128 + constants.signals[signal];

/** The work's exit status, unless a signal comes first. */
export function untilSignal(work: Promise<number>): Promise<number> {
  return Promise.race([work, stopSignals().first.then(statusAfter)]);
}
