import type { ShimmyError } from "@shimmy/protocol";

const IMMEDIATE_RETRIES = 3;
const FIRST_PAUSE_MS = 100;
const MAX_PAUSE_MS = 5000;

/**
 * Counts consecutive failures to start a worker. The first few failures may be retried at once. Each later
 * failure begins a pause, whose length doubles up to a maximum. The pool starts no workers during a pause.
 */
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

  /** The error of the latest failed start. It is undefined until the immediate retries are used up. */
  get error(): ShimmyError | undefined {
    return this.#failures > IMMEDIATE_RETRIES ? this.#lastError : undefined;
  }

  /**
   * Set `willRecur` if retrying soon would fail in the same way. Any remaining
   * immediate retries are then skipped, and the longest pause begins.
   */
  recordFailure(error: ShimmyError, willRecur = false): void {
    this.#lastError = error;
    this.#failures = Math.max(this.#failures, willRecur ? IMMEDIATE_RETRIES : 0) + 1;
    if (this.#failures <= IMMEDIATE_RETRIES) return;
    const doubledPauseMs = FIRST_PAUSE_MS * 2 ** (this.#failures - IMMEDIATE_RETRIES - 1);
    const pauseMs = willRecur ? MAX_PAUSE_MS : Math.min(MAX_PAUSE_MS, doubledPauseMs);
    clearTimeout(this.#pauseTimer);
    this.#pauseTimer = setTimeout(() => {
      this.#pauseTimer = undefined;
      this.#onRetry();
    }, pauseMs);
  }

  reset(): void {
    clearTimeout(this.#pauseTimer);
    this.#pauseTimer = undefined;
    this.#failures = 0;
  }
}
