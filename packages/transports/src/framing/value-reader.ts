import { BracketCounter, opens } from "./brackets.ts";
import { Collector, type Message } from "./collector.ts";

/** Cuts a socket's bytes into whole JSON values, which may span lines or lack the final newline. */
export class ValueReader {
  readonly #maxBytes: number;
  readonly #onValue: (value: Message) => void;
  readonly #onGarbage: (garbage: Message) => void;
  #value: { bytes: Collector; brackets: BracketCounter } | undefined;

  /** After garbage, which includes a value that is too large, the next value's start cannot be found. */
  constructor(maxBytes: number, onValue: (value: Message) => void, onGarbage: (garbage: Message) => void) {
    this.#maxBytes = maxBytes;
    this.#onValue = onValue;
    this.#onGarbage = onGarbage;
  }

  get midMessage(): boolean {
    return this.#value !== undefined;
  }

  push(chunk: Buffer): void {
    let at = 0;
    while (at < chunk.length) {
      if (!this.#value && (chunk[at] as number) <= 0x20) {
        at++;
        continue;
      }
      if (!this.#value && !opens(chunk[at])) {
        this.#onGarbage({ bytes: chunk.subarray(at), tooLarge: false });
        return;
      }
      this.#value ??= { bytes: new Collector(this.#maxBytes), brackets: new BracketCounter() };
      const { bytes, brackets } = this.#value;
      const end = brackets.findEnd(chunk, at);
      bytes.add(chunk.subarray(at, end < 0 ? undefined : end));
      if (end < 0 && !bytes.tooLarge) return;
      this.#value = undefined;
      if (bytes.tooLarge || !brackets.balanced) {
        this.#onGarbage(bytes.finish());
        return;
      }
      this.#onValue(bytes.finish());
      at = end;
    }
  }
}
