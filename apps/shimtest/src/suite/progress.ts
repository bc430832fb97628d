import { printable } from "./markdown.ts";
import { type Check, titleOf } from "./verdict.ts";

/** One line that is rewritten on a terminal, and a line for each step elsewhere. */
export class Progress {
  readonly #stream: NodeJS.WriteStream;
  readonly #total: number;
  #finished = 0;

  constructor(stream: NodeJS.WriteStream, total: number) {
    this.#stream = stream;
    this.#total = total;
  }

  step(check: Check, step: number): void {
    const percentOf = (done: number) => Math.floor((100 * done) / (check.steps ?? 1));
    if (!this.#stream.isTTY || percentOf(step) === percentOf(step - 1)) return;
    this.#show(`${percentOf(step)}% ${titleOf(check)}`);
  }

  finished(text: string): void {
    this.#finished++;
    this.#show(text);
  }

  clear(): void {
    if (this.#stream.isTTY) this.#stream.write("\r\x1b[K");
  }

  #show(text: string): void {
    const line = printable(`[${this.#finished}/${this.#total}] ${text}`);
    this.clear();
    this.#stream.write(this.#stream.isTTY ? line.slice(0, (this.#stream.columns || 80) - 1) : `${line}\n`);
  }
}
