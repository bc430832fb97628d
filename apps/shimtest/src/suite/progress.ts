import { stripControlCharacters } from "./markdown.ts";
import { type Test, titleOf } from "./run-test.ts";

/** Moves the cursor to the start of the line, and erases the line. */
const CLEAR_LINE = "\r\x1b[K";

/**
 * Shows how many of `total` tests or benchmark rounds have finished. On a terminal, one line is rewritten.
 * Otherwise, a line is printed for each one that finishes.
 */
export class Progress {
  readonly #stream: NodeJS.WriteStream;
  readonly #total: number;
  #finishedCount = 0;

  constructor(stream: NodeJS.WriteStream, total: number) {
    this.#stream = stream;
    this.#total = total;
  }

  /**
   * Shows `stepsDone` as a percentage of `test.steps`, on a terminal only. Call this after every step,
   * because the line is redrawn only if the latest step changed the percentage.
   */
  showStepsDone(test: Test, stepsDone: number): void {
    const percentOf = (done: number) => Math.floor((100 * done) / (test.steps ?? 1));
    if (!this.#stream.isTTY || percentOf(stepsDone) === percentOf(stepsDone - 1)) return;
    this.#show(`${percentOf(stepsDone)}% ${titleOf(test)}`);
  }

  /** Counts one more finished test or round, and shows `text` after the count. */
  countFinished(text: string): void {
    this.#finishedCount++;
    this.#show(text);
  }

  clear(): void {
    if (this.#stream.isTTY) this.#stream.write(CLEAR_LINE);
  }

  #show(text: string): void {
    const line = stripControlCharacters(`[${this.#finishedCount}/${this.#total}] ${text}`);
    this.clear();
    // On a terminal the line is cut to fit, because a line that wraps could not be erased.
    this.#stream.write(this.#stream.isTTY ? line.slice(0, (this.#stream.columns || 80) - 1) : `${line}\n`);
  }
}
