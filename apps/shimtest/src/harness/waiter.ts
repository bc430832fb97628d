/**
 * Lets a scenario wait for a condition without polling. It also keeps a description of every pending wait, so
 * that a timeout can say what never happened.
 */
export class Waiter {
  readonly #listeners = new Set<() => void>();
  /** Each description is wrapped in an object, so that two waits with the same text stay separate. */
  readonly #pending = new Set<{ description: string }>();

  get pendingDescriptions(): string[] {
    return [...new Set([...this.#pending].map(({ description }) => description))];
  }

  /** Re-evaluates every pending condition. Call it after changing any state that a scenario may wait for. */
  notify(): void {
    for (const check of this.#listeners) check();
  }

  /**
   * Calls `find` now and on every `notify`, and resolves to the first truthy value that `find` returns.
   * `description` completes the sentence "gave up waiting for ...".
   *
   * @example
   * await fixture.waiter.until("two calls", () => fixture.monitor.calls.length === 2);
   */
  until<T>(description: string, find: () => T | undefined | false | null): Promise<T> {
    const found = new Promise<T>((resolve) => {
      const check = () => {
        const value = find();
        if (!value) return;
        this.#listeners.delete(check);
        resolve(value);
      };
      this.#listeners.add(check);
      check();
    });
    return this.track(description, found);
  }

  /** Records `promise` as a pending wait until it settles. Returns the same promise. */
  track<T>(description: string, promise: Promise<T>): Promise<T> {
    const entry = { description };
    const forget = () => this.#pending.delete(entry);
    this.#pending.add(entry);
    // Handling the rejection here also prevents an unhandled rejection if a failed scenario abandons the
    // wait.
    promise.then(forget, forget);
    return promise;
  }
}
