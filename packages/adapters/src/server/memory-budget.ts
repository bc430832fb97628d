/** The part of the memory budget that one request is using. */
export interface Reservation {
  /** Whether the budget has room for this many more bytes. */
  canAdd(bytes: number): boolean;
  /** Reserves more bytes, even if that exceeds the budget. */
  add(bytes: number): void;
  /** Returns all the reserved bytes to the budget. The reservation can still be used afterwards. */
  release(): void;
}

const MIN_BUDGET_BYTES = 256 * 2 ** 20;

/** Limits the total size of the request and response bodies that are in memory at the same time. */
export class MemoryBudget {
  #freeBytes: number;

  /** `maxBodyBytes` is the size limit for one body. The budget holds at least two bodies of that size. */
  constructor(maxBodyBytes: number) {
    this.#freeBytes = Math.max(MIN_BUDGET_BYTES, 2 * maxBodyBytes);
  }

  createReservation(): Reservation {
    let reservedBytes = 0;
    const add = (bytes: number) => {
      reservedBytes += bytes;
      this.#freeBytes -= bytes;
    };
    return { canAdd: (bytes) => bytes <= this.#freeBytes, add, release: () => add(-reservedBytes) };
  }
}
