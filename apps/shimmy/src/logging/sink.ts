import type { Writable } from "node:stream";

/** Room for the longest burst that a worker may print. */
const MOST_UNWRITTEN = 16 * 2 ** 20;
const FLUSH_MS = 2000;

/** Writes log lines once a turn of the event loop. If the reader falls far behind, lines are dropped. */
export class Sink {
  readonly #stream: Writable;
  readonly #onDropped: (lines: number) => void;
  #batch = "";
  #batchBytes = 0;
  #dropped = 0;

  constructor(stream: Writable, onDropped: (lines: number) => void) {
    this.#stream = stream;
    this.#onDropped = onDropped;
    // A reader that has gone is no reason to stop marking.
    stream.on("error", () => {});
    stream.on("drain", () => this.#reportDropped());
  }

  write(line: string): void {
    if (this.#batchBytes + this.#stream.writableLength > MOST_UNWRITTEN) {
      this.#dropped++;
      return;
    }
    if (this.#batch === "") setImmediate(() => this.#send());
    this.#batch += line;
    this.#batchBytes += Buffer.byteLength(line);
  }

  /** Resolves when everything is written, or the reader has had its chance. */
  flush(): Promise<void> {
    this.#send();
    return new Promise((resolve) => {
      setTimeout(resolve, FLUSH_MS).unref();
      this.#stream.write("", () => resolve());
    });
  }

  #send(): void {
    // As bytes: a string built from many small ones holds on to several times its length.
    if (this.#batch !== "") this.#stream.write(Buffer.from(this.#batch));
    this.#batch = "";
    this.#batchBytes = 0;
    if (!this.#stream.writableNeedDrain) this.#reportDropped();
  }

  #reportDropped(): void {
    const lines = this.#dropped;
    this.#dropped = 0;
    if (lines > 0) this.#onDropped(lines);
  }
}
