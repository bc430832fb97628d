import { stripControlCharacters } from "./markdown.ts";
import { type Test, titleOf } from "./run-test.ts";

/** Moves the cursor to the start of the line, and erases the line. */
const CLEAR_LINE = "\r\x1b[K";

/** Shows progress. On a terminal it rewrites one line; otherwise it prints a line for each finished test. */
export class Progress {
  readonly #stream: NodeJS.WriteStream;
  readonly #total: number;
  #finishedCount = 0;

  constructor(stream: NodeJS.WriteStream, total: number) {
    this.#stream = stream;
    this.#total = total;
  }

  /** Shows the percentage that a long test has completed, on a terminal only. */
  showStepsDone(test: Test, stepsDone: number): void {
    const percentOf = (done: number) => Math.floor((100 * done) / (test.steps ?? 1));
    if (!this.#stream.isTTY || percentOf(stepsDone) === percentOf(stepsDone - 1)) return;
    this.#show(`${percentOf(stepsDone)}% ${titleOf(test)}`);
  }

  /** Counts one more finished test, and shows `text` after the count. */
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
