import type { Writable } from "node:stream";

/** Room for the longest burst that a worker may print. */
const MOST_UNWRITTEN = 16 * 2 ** 20;
const FLUSH_MS = 2000;
/** A write wakes the log's reader, which costs as much as a request. Formatting is cheaper in one go too. */
const GATHER_MS = 10;
const MOST_GATHERED = 256;

/** Gathers a log's entries, and writes them together. If the reader falls far behind, they are dropped. */
export class Sink<Entry> {
  readonly #stream: Writable;
  readonly #format: (entry: Entry) => string;
  readonly #onDropped: (lines: number) => void;
  readonly #batch: Entry[] = [];
  #dropped = 0;

  constructor(stream: Writable, format: (entry: Entry) => string, onDropped: (lines: number) => void) {
    this.#stream = stream;
    this.#format = format;
    this.#onDropped = onDropped;
    // A reader that has gone is no reason to stop marking.
    stream.on("error", () => {});
    stream.on("drain", () => this.#reportDropped());
  }

  write(entry: Entry): void {
    const gathered = this.#batch.push(entry);
    if (gathered === 1) setTimeout(() => this.send(), GATHER_MS);
    else if (gathered === MOST_GATHERED) this.send();
  }

  /** Resolves when everything is written, or the reader has had its chance. */
  flush(): Promise<void> {
    this.send();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, FLUSH_MS);
      this.#stream.write("", () => resolve(clearTimeout(timer)));
    });
  }

  /** Writes what has gathered, without waiting for more. */
  send(): void {
    let room = MOST_UNWRITTEN - this.#stream.writableLength;
    let text = "";
    for (const entry of this.#batch.splice(0)) {
      const line = room > 0 ? `${this.#format(entry)}\n` : "";
      if (line === "") this.#dropped++;
      room -= Buffer.byteLength(line);
      text += line;
    }
    // As bytes: a string built from many small ones holds on to several times its length.
    if (text !== "") this.#stream.write(Buffer.from(text));
    if (!this.#stream.writableNeedDrain) this.#reportDropped();
  }

  #reportDropped(): void {
    const lines = this.#dropped;
    this.#dropped = 0;
    if (lines > 0) this.#onDropped(lines);
  }
}
