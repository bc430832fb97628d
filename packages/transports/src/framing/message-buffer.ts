/** A message from the evaluation function. */
export interface Message {
  /** The whole message or, if it is too large, only its beginning and its end. */
  readonly bytes: Buffer;
  readonly tooLarge: boolean;
}

/**
 * How many bytes are kept at each end of a message that is too large. A reply's `id` field is usually near
 * one of the ends, so the reply can still be matched to its call.
 */
const KEPT_END_BYTES = 1024;

/** Accumulates the chunks of a message. Past the size limit, it keeps only the two ends of the message. */
export class MessageBuffer {
  readonly #maxBytes: number;
  #chunks: Buffer[] = [];
  #length = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** The number of bytes that have been added, including any that were discarded. */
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
    if (!this.tooLarge || this.#length <= 2 * KEPT_END_BYTES) return;
    // The second argument truncates the result.
    const head = Buffer.concat(this.#chunks, KEPT_END_BYTES);
    // Each chunk has at least one byte, so the last KEPT_END_BYTES chunks always contain the whole tail.
    const chunkTails = this.#chunks.slice(-KEPT_END_BYTES).map((each) => each.subarray(-KEPT_END_BYTES));
    const tail = Buffer.concat(chunkTails).subarray(-KEPT_END_BYTES);
    this.#chunks = [head, tail];
  }

  finish(): Message {
    // `Buffer.concat` always copies, which is unnecessary for a single chunk.
    const [first] = this.#chunks;
    const bytes = first && this.#chunks.length === 1 ? first : Buffer.concat(this.#chunks);
    return { bytes, tooLarge: this.tooLarge };
  }
}
