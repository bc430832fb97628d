/** Lets a scenario wait for a state, and tells what it was waiting for if that never comes. */
export class Changes {
  readonly #checks = new Set<() => void>();
  readonly #awaited = new Set<{ what: string }>();

  get awaited(): string[] {
    return [...new Set([...this.#awaited].map(({ what }) => what))];
  }

  notify(): void {
    for (const check of this.#checks) check();
  }

  /** Resolves to the first truthy value of `find`, which is asked again after every change. */
  until<T>(what: string, find: () => T | undefined | false | null): Promise<T> {
    const found = new Promise<T>((resolve) => {
      const check = () => {
        const value = find();
        if (!value) return;
        this.#checks.delete(check);
        resolve(value);
      };
      this.#checks.add(check);
      check();
    });
    return this.track(what, found);
  }

  track<T>(what: string, promise: Promise<T>): Promise<T> {
    const entry = { what };
    const forget = () => this.#awaited.delete(entry);
    this.#awaited.add(entry);
    // This also keeps a wait that a failed scenario has abandoned from ending the suite.
    promise.then(forget, forget);
    return promise;
  }
}
