import { BracketCounter, findStart, NEWLINE, OPEN_BRACE } from "./brackets.ts";
import { idMembersOf } from "./call-id.ts";
import { Collector, type Message } from "./collector.ts";

/** Finds the line that answers one call, in a stream that also holds printed text, even on that line. */
export class LineReader {
  readonly #id: number;
  readonly #maxBytes: number;
  readonly #onReply: (reply: Message) => void;
  readonly #onStray: (bytes: Buffer) => void;
  /** The current line, from its first brace on. */
  #line: Collector | undefined;

  constructor(
    id: number,
    maxBytes: number,
    onReply: (reply: Message) => void,
    onStray: (bytes: Buffer) => void,
  ) {
    this.#id = id;
    this.#maxBytes = maxBytes;
    this.#onReply = onReply;
    this.#onStray = onStray;
  }

  push(chunk: Buffer): void {
    let rest = chunk;
    while (rest.length > 0) {
      if (!this.#line) {
        const start = this.#findCandidate(rest);
        if (start !== 0) this.#onStray(start < 0 ? rest : rest.subarray(0, start));
        if (start < 0) return;
        rest = rest.subarray(start);
        // The newline is no part of the reply.
        this.#line = new Collector(this.#maxBytes + 1);
      }
      const end = rest.indexOf(NEWLINE) + 1;
      this.#line.add(end > 0 ? rest.subarray(0, end) : rest);
      if (end === 0) return;
      this.flush();
      rest = rest.subarray(end);
    }
  }

  /** Ends the current line. */
  flush(): void {
    const line = this.#line?.finish();
    this.#line = undefined;
    if (!line) return;
    const keys = idMembersOf(this.#id, line.bytes);
    if (keys.length === 0) {
      this.#onStray(line.bytes);
      return;
    }
    const [start, end] = (!line.tooLarge && outermostObject(line.bytes, keys)) || [0, line.bytes.length];
    const after = line.bytes.subarray(end);
    if (start > 0) this.#onStray(line.bytes.subarray(0, start));
    this.#onReply({ bytes: line.bytes.subarray(start, end), tooLarge: line.tooLarge });
    if (after.some((byte) => byte > 0x20)) this.#onStray(after);
  }

  /** Skips all whole lines without the id at once, so that a flood of short lines is cheap. */
  #findCandidate(bytes: Buffer): number {
    const mention = bytes.indexOf(String(this.#id));
    const lineStart = bytes.lastIndexOf(NEWLINE, mention < 0 ? bytes.length - 1 : mention) + 1;
    return bytes.indexOf(OPEN_BRACE, lineStart);
  }
}

/** The function may have copied the id into its result, so the object that starts first is the reply. */
function outermostObject(line: Buffer, keys: number[]): [start: number, end: number] | undefined {
  const start = Math.min(...keys.map((key) => findStart(line, key)));
  const end = start < 0 ? -1 : new BracketCounter().findEnd(line, start);
  return end < 0 ? undefined : [start, end];
}
