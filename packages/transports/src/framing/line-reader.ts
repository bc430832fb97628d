import { BracketCounter, findObjectStart, isWhitespace, NEWLINE, OPEN_BRACE } from "./brackets.ts";
import { isLogLine } from "./classify.ts";
import { findIdKeys, indexOfId } from "./id-search.ts";
import { type Message, MessageBuffer } from "./message-buffer.ts";

const MAX_OBJECTS_ON_A_LINE = 16;

const asMessage = (bytes: Buffer): Message => ({ bytes, tooLarge: false });

/** Finds the reply to one call in line-framed output. Printed text may surround it, even on the same line. */
export class LineReader {
  readonly #id: number;
  readonly #maxBytes: number;
  readonly #offer: (reply: Message) => boolean;
  readonly #onStray: (bytes: Buffer) => void;
  /** The current line, from its first brace on. */
  #line: MessageBuffer | undefined;

  /** `offer` is called with each possible reply. If it returns false, the text goes to `onStray`. */
  constructor(
    id: number,
    maxBytes: number,
    offer: (reply: Message) => boolean,
    onStray: (bytes: Buffer) => void,
  ) {
    this.#id = id;
    this.#maxBytes = maxBytes;
    this.#offer = offer;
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
        // The newline does not count towards the size limit.
        this.#line = new MessageBuffer(this.#maxBytes + 1);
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
    if (!line.tooLarge) this.#search(line.bytes);
    else if (findIdKeys(this.#id, line.bytes).length === 0 || !this.#offer(line)) this.#onStray(line.bytes);
  }

  /** A log entry that lacks its newline shares a line with the reply, so each object is tried in turn. */
  #search(line: Buffer): void {
    let rest = line;
    for (let tries = 0; tries < MAX_OBJECTS_ON_A_LINE; tries++) {
      const keys = findIdKeys(this.#id, rest);
      if (keys.length === 0) break;
      let [start, end] = outermostObject(rest, keys) ?? [0, rest.length];
      // The id may belong to an object inside a log entry.
      const entryEnd = start > 0 ? new BracketCounter().findEnd(rest, 0) : -1;
      if (entryEnd > start && isLogLine(asMessage(rest.subarray(0, entryEnd)))) [start, end] = [0, entryEnd];

      if (start > 0) this.#onStray(rest.subarray(0, start));
      const candidate = asMessage(rest.subarray(start, end));
      rest = rest.subarray(end);
      if (!isLogLine(candidate) && this.#offer(candidate)) {
        if (rest.every(isWhitespace)) return;
        break;
      }
      this.#onStray(candidate.bytes);
    }
    if (rest.length > 0) this.#onStray(rest);
  }

  /** Skips all whole lines without the id at once, so that a flood of short lines is cheap. */
  #findCandidate(bytes: Buffer): number {
    const idIndex = indexOfId(this.#id, bytes);
    const lineStart = bytes.lastIndexOf(NEWLINE, idIndex < 0 ? bytes.length - 1 : idIndex) + 1;
    return bytes.indexOf(OPEN_BRACE, lineStart);
  }
}

/** The function may have copied the id into its result, so the object that starts first is the reply. */
function outermostObject(line: Buffer, keys: number[]): [start: number, end: number] | undefined {
  const start = Math.min(...keys.map((key) => findObjectStart(line, key)));
  const end = start < 0 ? -1 : new BracketCounter().findEnd(line, start);
  return end < 0 ? undefined : [start, end];
}
