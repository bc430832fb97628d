import type { ShimmyError } from "@shimmy/protocol";

const IMMEDIATE_RETRIES = 3;
const FIRST_DELAY_MS = 100;
const MAX_DELAY_MS = 5000;

/** Counts failed starts in a row, and says when the next may be tried. */
export class StartBackoff {
  readonly #onRetry: () => void;
  #failures = 0;
  #lastError: ShimmyError | undefined;
  #pause: NodeJS.Timeout | undefined;

  constructor(onRetry: () => void) {
    this.#onRetry = onRetry;
  }

  get failing(): boolean {
    return this.#failures > 0;
  }

  get paused(): boolean {
    return this.#pause !== undefined;
  }

  /** Why the function cannot start, once the immediate retries are used up. */
  get error(): ShimmyError | undefined {
    return this.#failures > IMMEDIATE_RETRIES ? this.#lastError : undefined;
  }

  failed(error: ShimmyError): void {
    this.#lastError = error;
    if (++this.#failures <= IMMEDIATE_RETRIES) return;
    const delay = Math.min(MAX_DELAY_MS, FIRST_DELAY_MS * 2 ** (this.#failures - IMMEDIATE_RETRIES - 1));
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => {
      this.#pause = undefined;
      this.#onRetry();
    }, delay);
  }

  reset(): void {
    clearTimeout(this.#pause);
    this.#pause = undefined;
    this.#failures = 0;
  }
}
