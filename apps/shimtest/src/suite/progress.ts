import { stripControlCharacters } from "./markdown.ts";
import { type Test, titleOf } from "./run-test.ts";

/** Shows progress. On a terminal it rewrites one line; otherwise it prints a line for each finished test. */
export class Progress {
  readonly #stream: NodeJS.WriteStream;
  readonly #total: number;
  #finished = 0;

  constructor(stream: NodeJS.WriteStream, total: number) {
    this.#stream = stream;
    this.#total = total;
  }

  /** Shows the percentage that a long test has completed, on a terminal only. */
  step(test: Test, step: number): void {
    const percentOf = (done: number) => Math.floor((100 * done) / (test.steps ?? 1));
    if (!this.#stream.isTTY || percentOf(step) === percentOf(step - 1)) return;
    this.#show(`${percentOf(step)}% ${titleOf(test)}`);
  }

  finished(text: string): void {
    this.#finished++;
    this.#show(text);
  }

  clear(): void {
    if (this.#stream.isTTY) this.#stream.write("\r\x1b[K");
  }

  #show(text: string): void {
    const line = stripControlCharacters(`[${this.#finished}/${this.#total}] ${text}`);
    this.clear();
    this.#stream.write(this.#stream.isTTY ? line.slice(0, (this.#stream.columns || 80) - 1) : `${line}\n`);
  }
}
