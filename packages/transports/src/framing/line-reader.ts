import { BracketCounter, findObjectStart, isWhitespace, NEWLINE, OPEN_BRACE } from "./brackets.ts";
import { isLogLine } from "./classify.ts";
import { findIdKeys, indexOfId } from "./id-search.ts";
import { type Message, MessageBuffer } from "./message-buffer.ts";

/** Bounds the time spent on a line that holds many JSON objects. */
const MAX_OBJECTS_ON_A_LINE = 16;

const asMessage = (bytes: Buffer): Message => ({ bytes, tooLarge: false });

/**
 * Finds the reply to one call, by the call's id, in the output of a function that writes one JSON message per
 * line. Anything else that the function prints is stray output, which may even share the reply's line.
 */
export class LineReader {
  readonly #id: number;
  readonly #maxBytes: number;
  readonly #acceptReply: (reply: Message) => boolean;
  readonly #onStray: (bytes: Buffer) => void;
  /** The current line, from its first opening brace on. It is undefined until such a brace arrives. */
  #line: MessageBuffer | undefined;

  /**
   * `maxBytes` limits the size of a line. `acceptReply` is called with each candidate for the reply, and
   * returns false to reject it. `onStray` receives the stray output, which includes rejected candidates.
   */
  constructor(
    id: number,
    maxBytes: number,
    acceptReply: (reply: Message) => boolean,
    onStray: (bytes: Buffer) => void,
  ) {
    this.#id = id;
    this.#maxBytes = maxBytes;
    this.#acceptReply = acceptReply;
    this.#onStray = onStray;
  }

  push(chunk: Buffer): void {
    let rest = chunk;
    while (rest.length > 0) {
      if (!this.#line) {
        const start = this.#findPossibleReplyStart(rest);
        if (start !== 0) this.#onStray(start < 0 ? rest : rest.subarray(0, start));
        if (start < 0) return;
        rest = rest.subarray(start);
        // The extra byte is for the newline, which does not count towards the size limit.
        this.#line = new MessageBuffer(this.#maxBytes + 1);
      }
      // `end` is 0 if the line continues in the next chunk.
      const end = rest.indexOf(NEWLINE) + 1;
      this.#line.add(end > 0 ? rest.subarray(0, end) : rest);
      if (end === 0) return;
      this.flush();
      rest = rest.subarray(end);
    }
  }

  /** Treats the current line as complete, even if it has no newline, and looks for the reply in it. */
  flush(): void {
    const line = this.#line?.finish();
    this.#line = undefined;
    if (!line) return;
    if (line.tooLarge) {
      // Only the two ends of an oversized line were kept, so it cannot be split into objects. If either end
      // has the call's id, the line is reported as an oversized reply.
      const hasId = findIdKeys(this.#id, line.bytes).length > 0;
      const isAccepted = hasId && this.#acceptReply(line);
      if (!isAccepted) this.#onStray(line.bytes);
    } else this.#findReplyInLine(line.bytes);
  }

  /**
   * Tries each JSON object on the line that has the call's id. There can be several, because a log entry that
   * is printed without a newline shares its line with the reply.
   */
  #findReplyInLine(line: Buffer): void {
    let rest = line;
    for (let tries = 0; tries < MAX_OBJECTS_ON_A_LINE; tries++) {
      const idKeyIndexes = findIdKeys(this.#id, rest);
      if (idKeyIndexes.length === 0) break;
      // Without a complete object, the rest of the line is the candidate. It may be a malformed reply.
      let [start, end] = findObjectWithId(rest, idKeyIndexes) ?? [0, rest.length];
      // An object that is nested in a JSON log entry is not the reply. Widen the range to the whole entry,
      // which then becomes stray output.
      const entryEnd = start > 0 ? new BracketCounter().findEnd(rest, 0) : -1;
      if (entryEnd > start && isLogLine(asMessage(rest.subarray(0, entryEnd)))) [start, end] = [0, entryEnd];

      if (start > 0) this.#onStray(rest.subarray(0, start));
      const candidate = asMessage(rest.subarray(start, end));
      rest = rest.subarray(end);
      if (!isLogLine(candidate) && this.#acceptReply(candidate)) {
        if (rest.every(isWhitespace)) return;
        break;
      }
      this.#onStray(candidate.bytes);
    }
    if (rest.length > 0) this.#onStray(rest);
  }

  /**
   * Returns the index of the first opening brace that may start the reply, or -1. The search begins on the
   * first line that contains the id or, failing that, on the unfinished last line. Earlier lines are skipped
   * in one step, so that a flood of short lines is cheap.
   */
  #findPossibleReplyStart(bytes: Buffer): number {
    const idIndex = indexOfId(this.#id, bytes);
    const lineStart = bytes.lastIndexOf(NEWLINE, idIndex < 0 ? bytes.length - 1 : idIndex) + 1;
    return bytes.indexOf(OPEN_BRACE, lineStart);
  }
}

/**
 * Returns the range of the object that contains the call's id, or undefined if that object is incomplete.
 * `idKeyIndexes` are the positions of the fields that hold the id. If several objects contain the id, the one
 * that starts first is chosen, so an enclosing object wins over one that is nested in it.
 */
function findObjectWithId(line: Buffer, idKeyIndexes: number[]): [start: number, end: number] | undefined {
  const start = Math.min(...idKeyIndexes.map((keyIndex) => findObjectStart(line, keyIndex)));
  const end = start < 0 ? -1 : new BracketCounter().findEnd(line, start);
  return end < 0 ? undefined : [start, end];
}
