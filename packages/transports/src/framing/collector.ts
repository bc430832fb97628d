export interface Message {
  /** All of the message; of one that is too large, only its start and its end. */
  readonly bytes: Buffer;
  readonly tooLarge: boolean;
}

/** Enough to hold the id, which JSON writers put before or after the result. */
const END_BYTES = 1024;

/** Gathers a message's chunks, and stops growing at the size limit. */
export class Collector {
  readonly #maxBytes: number;
  #chunks: Buffer[] = [];
  #length = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  get length(): number {
    return this.#length;
  }

  get tooLarge(): boolean {
    return this.#length > this.#maxBytes;
  }

  add(chunk: Buffer): void {
    if (chunk.length === 0) return;
    this.#chunks.push(chunk);
    this.#length += chunk.length;
    if (!this.tooLarge || this.#length <= 2 * END_BYTES) return;
    const head = Buffer.concat(this.#chunks, END_BYTES);
    // No chunk is empty, so this many hold the tail however small they are.
    const ends = this.#chunks.slice(-END_BYTES).map((each) => each.subarray(-END_BYTES));
    const tail = Buffer.concat(ends).subarray(-END_BYTES);
    this.#chunks = [head, tail];
  }

  finish(): Message {
    const [first] = this.#chunks;
    const bytes = first && this.#chunks.length === 1 ? first : Buffer.concat(this.#chunks);
    return { bytes, tooLarge: this.tooLarge };
  }
}
