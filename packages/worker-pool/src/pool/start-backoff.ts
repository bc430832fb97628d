import type { ShimmyError } from "@shimmy/protocol";

const IMMEDIATE_RETRIES = 3;
const FIRST_DELAY_MS = 100;
const MAX_DELAY_MS = 5000;

/** Counts failed starts in a row, and says when the next start may be tried. */
export class StartBackoff {
  readonly #onRetry: () => void;
  #failures = 0;
  #lastError: ShimmyError | undefined;
  #pauseTimer: NodeJS.Timeout | undefined;

  /** `onRetry` is called when a pause ends. */
  constructor(onRetry: () => void) {
    this.#onRetry = onRetry;
  }

  get hasFailures(): boolean {
    return this.#failures > 0;
  }

  get isPaused(): boolean {
    return this.#pauseTimer !== undefined;
  }

  /** Why the function cannot start, once the immediate retries are used up. */
  get error(): ShimmyError | undefined {
    return this.#failures > IMMEDIATE_RETRIES ? this.#lastError : undefined;
  }

  /** Set `willRecur` if an early retry would fail in the same way. The longest pause then begins at once. */
  recordFailure(error: ShimmyError, willRecur = false): void {
    this.#lastError = error;
    this.#failures = Math.max(this.#failures, willRecur ? IMMEDIATE_RETRIES : 0) + 1;
    if (this.#failures <= IMMEDIATE_RETRIES) return;
    const doubledDelay = FIRST_DELAY_MS * 2 ** (this.#failures - IMMEDIATE_RETRIES - 1);
    const delay = willRecur ? MAX_DELAY_MS : Math.min(MAX_DELAY_MS, doubledDelay);
    clearTimeout(this.#pauseTimer);
    this.#pauseTimer = setTimeout(() => {
      this.#pauseTimer = undefined;
      this.#onRetry();
    }, delay);
  }

  reset(): void {
    clearTimeout(this.#pauseTimer);
    this.#pauseTimer = undefined;
    this.#failures = 0;
  }
}
