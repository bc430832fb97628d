import { expectThat } from "../harness/expect.ts";
import { median } from "../harness/timing.ts";

/** A run needs this many requests for a memory check. In a shorter run, a leak cannot be told from noise. */
export const MIN_REQUESTS_FOR_MEMORY_CHECK = 10_000;

/**
 * The number of extra requests that are sent before memory is measured. A program with a JIT compiler and a
 * garbage collector uses more and more memory during its first 10,000 to 20,000 requests. Without a warm-up,
 * that growth would look like a leak.
 */
export const WARM_UP_REQUESTS = 20_000;

const MAX_GROWTH_FACTOR = 1.1;

/** Compares the memory of the program under test near the start of a stress run and at its end. */
export class MemoryTrend {
  readonly #requests: number;
  /** The samples, grouped by the tenth of the run in which they were taken. */
  readonly #tenths: number[][] = Array.from({ length: 10 }, () => []);

  /** `requests` is the number of requests in the run, excluding the warm-up. */
  constructor(requests: number) {
    this.#requests = requests;
  }

  /** Records one sample. `megabytes` is 0 on a system where memory cannot be measured. */
  record(requestIndex: number, megabytes: number): void {
    this.#tenths[Math.floor((10 * requestIndex) / this.#requests)]?.push(megabytes);
  }

  /** Returns the text for the report, or undefined if memory could not be measured. */
  describe(): string | undefined {
    const { early, late } = this.#medians();
    return early > 0
      ? `memory ${early.toFixed(1)} MB in the second tenth, ${late.toFixed(1)} MB in the last`
      : undefined;
  }

  /** Throws if memory grew by more than `MAX_GROWTH_FACTOR`. A run that is too short always passes. */
  expectNoLeak(): void {
    if (this.#requests < MIN_REQUESTS_FOR_MEMORY_CHECK) return;
    const { early, late } = this.#medians();
    expectThat(
      late <= early * MAX_GROWTH_FACTOR,
      "the program's memory grew by more than 10% after the warm-up",
    );
  }

  /** The early value comes from the second tenth of the run, and the late value from the last tenth. */
  #medians(): { early: number; late: number } {
    return { early: median(this.#tenths[1] ?? []), late: median(this.#tenths[9] ?? []) };
  }
}
