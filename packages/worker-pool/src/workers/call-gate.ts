/** Lets something be done at a moment when none of a function's workers is in a call. */
export class CallGate {
  readonly #runningCalls = new Set<Promise<unknown>>();
  readonly #pauses = new Set<Promise<unknown>>();

  async pass<Result>(call: () => Promise<Result>): Promise<Result> {
    while (this.#pauses.size > 0) await Promise.allSettled(this.#pauses);
    return track(this.#runningCalls, call());
  }

  /** Waits for the running calls, and holds back new ones until `action` has finished. */
  pause(action: () => Promise<void>): Promise<void> {
    return track(this.#pauses, Promise.allSettled(this.#runningCalls).then(action));
  }
}

function track<Result>(pending: Set<Promise<unknown>>, promise: Promise<Result>): Promise<Result> {
  const tracked = promise.finally(() => pending.delete(tracked));
  pending.add(tracked);
  return tracked;
}
