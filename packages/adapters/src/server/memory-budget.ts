/** One request's part of the budget. */
export interface Share {
  fits(bytes: number): boolean;
  take(bytes: number): void;
  release(): void;
}

const SMALLEST_BUDGET = 256 * 2 ** 20;

/** The bytes that all request and response bodies in memory may add up to. */
export class MemoryBudget {
  #free: number;

  constructor(maxMessageBytes: number) {
    this.#free = Math.max(SMALLEST_BUDGET, 2 * maxMessageBytes);
  }

  share(): Share {
    let taken = 0;
    const take = (bytes: number) => {
      taken += bytes;
      this.#free -= bytes;
    };
    return { fits: (bytes) => bytes <= this.#free, take, release: () => take(-taken) };
  }
}
