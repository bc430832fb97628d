import { BracketCounter, isOpeningBracket, isWhitespace } from "./brackets.ts";
import { type Message, MessageBuffer } from "./message-buffer.ts";

/** Splits a socket's bytes into JSON objects and arrays. A value may span lines or lack a final newline. */
export class ValueReader {
  readonly #maxBytes: number;
  readonly #onValue: (value: Message) => void;
  readonly #onGarbage: (garbage: Message) => void;
  /** The value that has begun but not yet ended, if any. */
  #value: { bytes: MessageBuffer; brackets: BracketCounter } | undefined;

  /**
   * `onGarbage` receives malformed or oversized data. The reader cannot find the start of the next value
   * after such data, so the caller should close the connection.
   */
  constructor(maxBytes: number, onValue: (value: Message) => void, onGarbage: (garbage: Message) => void) {
    this.#maxBytes = maxBytes;
    this.#onValue = onValue;
    this.#onGarbage = onGarbage;
  }

  get isMidMessage(): boolean {
    return this.#value !== undefined;
  }

  push(chunk: Buffer): void {
    let at = 0;
    while (at < chunk.length) {
      if (!this.#value && isWhitespace(chunk[at] as number)) {
        at++;
        continue;
      }
      if (!this.#value && !isOpeningBracket(chunk[at])) {
        this.#onGarbage({ bytes: chunk.subarray(at), tooLarge: false });
        return;
      }
      this.#value ??= { bytes: new MessageBuffer(this.#maxBytes), brackets: new BracketCounter() };
      const { bytes, brackets } = this.#value;
      // `end` is -1 if the value continues in the next chunk.
      const end = brackets.findEnd(chunk, at);
      bytes.add(chunk.subarray(at, end < 0 ? undefined : end));
      if (end < 0 && !bytes.tooLarge) return;
      this.#value = undefined;
      // The brackets are unbalanced if an unescaped line break in a string has cut the value short.
      if (bytes.tooLarge || !brackets.balanced) {
        this.#onGarbage(bytes.finish());
        return;
      }
      this.#onValue(bytes.finish());
      at = end;
    }
  }
}
