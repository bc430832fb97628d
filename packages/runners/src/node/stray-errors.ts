// Handles errors that nothing catches, such as a promise that an earlier call did not wait for. By default
// Node exits at once, which would fail the call of whichever student happens to be next.
import { AsyncLocalStorage } from "node:async_hooks";

/** Follows a call into the timers and promises that it creates, even after the call has been answered. */
const origins = new AsyncLocalStorage<{ isFinished: boolean }>();
let hasSeenStrayError = false;

/** Whether an error has escaped. The process may then be in a bad state, so it must start no further call. */
export const isRetired = (): boolean => hasSeenStrayError;

export function trackCall<Result>(run: () => Promise<Result>): Promise<Result> {
  const call = { isFinished: false };
  return origins.run(call, run).finally(() => {
    call.isFinished = true;
  });
}

export function catchStrayErrors(): void {
  // Node also reports an unhandled rejection here, unless the handler listens for those itself.
  process.on("uncaughtException", (error) => {
    // The handler has a listener of its own, so Node would not have exited.
    if (process.listenerCount("uncaughtException") > 1) return;
    if (origins.getStore()?.isFinished) {
      hasSeenStrayError = true;
      console.error("An earlier call left an uncaught error, so this worker will be replaced:\n", error);
      return;
    }
    // The error may belong to the call that is under way, whose result could then not be trusted.
    console.error(error);
    process.exit(1);
  });
}
