import { constants } from "node:os";

// Each worker has its own process group, so a signal that killed shimmy would leave the workers running.
// shimmy therefore handles the signals that would kill it and that Node can catch. Signals that report a
// crash, such as SIGSEGV, are left out. The filter removes the signals that this operating system lacks.
const STOP_SIGNALS = [
  ...["SIGTERM", "SIGINT", "SIGHUP", "SIGQUIT", "SIGBREAK", "SIGUSR2", "SIGABRT", "SIGALRM", "SIGVTALRM"],
  ...["SIGXCPU", "SIGIO", "SIGPWR", "SIGSTKFLT", "SIGSYS"],
  // V8's profiler uses SIGPROF to take its samples, so shimmy does not handle SIGPROF if Node runs with a
  // flag such as --cpu-prof or --inspect.
  ...(process.execArgv.some((flag) => /^--(.*prof|inspect)/.test(flag)) ? [] : ["SIGPROF"]),
].filter((name) => name in constants.signals) as NodeJS.Signals[];

/**
 * A signal that repeats within this time is ignored. Under `npm run`, one Ctrl-C arrives twice: once from the
 * terminal, and once forwarded by npm.
 */
const DUPLICATE_WINDOW_MS = 300;

/**
 * Starts handling the stop signals. `first` resolves on the first signal, which asks for a graceful stop.
 * `second` resolves on the next, which asks for an immediate stop.
 */
export function listenForStopSignals(): { first: Promise<NodeJS.Signals>; second: Promise<NodeJS.Signals> } {
  // Each signal resolves the oldest promise in this queue: `first`, and then `second`.
  const resolvers: ((signal: NodeJS.Signals) => void)[] = [];
  const nextSignal = () => new Promise<NodeJS.Signals>((resolve) => resolvers.push(resolve));
  for (const signal of STOP_SIGNALS) {
    let lastHandledAt = Number.NEGATIVE_INFINITY;
    process.on(signal, () => {
      if (performance.now() - lastHandledAt < DUPLICATE_WINDOW_MS) return;
      lastHandledAt = performance.now();
      resolvers.shift()?.(signal);
    });
  }
  return { first: nextSignal(), second: nextSignal() };
}

/** Returns the exit status that a shell reports when `signal` kills a process. */
export const exitStatusForSignal = (signal: NodeJS.Signals) => 128 + constants.signals[signal];

/** Resolves to the exit status from `work`, or to the status for a stop signal if a signal arrives first. */
export function runUntilStopSignal(work: Promise<number>): Promise<number> {
  return Promise.race([work, listenForStopSignals().first.then(exitStatusForSignal)]);
}
