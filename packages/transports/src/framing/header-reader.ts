import { type Message, MessageBuffer } from "./message-buffer.ts";

const HEADER_START = "content-length:";
/**
 * Matches a `Content-Length` line, an optional `Content-Type` line and a blank line. `\r{0,2}` allows for
 * Windows, where printing `\r\n` in text mode produces `\r\r\n`. Every repetition is bounded, so that no
 * match is longer than `MAX_HEADER_LENGTH`.
 */
const HEADER =
  /content-length:[ \t]{0,8}(\d{1,15})[ \t]{0,8}\r{0,2}\n(?:content-type:[\w/;=+. -]{0,80}\r{0,2}\n)?\r{0,2}\n/gi;
const MAX_HEADER_LENGTH = 160;
const EMPTY: Buffer = Buffer.alloc(0);

/**
 * Finds frames in a stream. A frame is a `Content-Length` header followed by a message. Everything else in
 * the stream is stray output, such as text that the evaluation function printed.
 *
 * A header is recognised anywhere, even in the middle of a line. Valid JSON cannot contain a header, so if
 * one appears inside an unfinished frame, that frame is abandoned as stray output.
 */
export class HeaderReader {
  readonly #maxBytes: number;
  readonly #acceptFrame: (frame: Message) => boolean;
  readonly #onStray: (bytes: Buffer) => void;
  /** Bytes held back from the end of the previous chunk, because they may be the start of a header. */
  #partialHeader = EMPTY;
  /** The frame that is being read. `length` is the size of the body according to the header. */
  #frame: { header: string; length: number; body: MessageBuffer } | undefined;

  /** `acceptFrame` is called with each complete frame. A frame that is never accepted goes to `onStray`. */
  constructor(maxBytes: number, acceptFrame: (frame: Message) => boolean, onStray: (bytes: Buffer) => void) {
    this.#maxBytes = maxBytes;
    this.#acceptFrame = acceptFrame;
    this.#onStray = onStray;
  }

  get isMidMessage(): boolean {
    return this.#frame !== undefined || this.#partialHeader.length > 0;
  }

  push(chunk: Buffer): void {
    const bytes = this.#partialHeader.length > 0 ? Buffer.concat([this.#partialHeader, chunk]) : chunk;
    // Latin-1 has one character for each byte, so an index in `text` is also an index in `bytes`.
    const text = bytes.toString("latin1");
    let at = 0;
    for (let header = findHeader(text, at); header; header = findHeader(text, at)) {
      // Even with no new bytes, `#consume` completes a frame whose declared length is 0.
      if (this.#frame || at < header.index) this.#consume(bytes.subarray(at, header.index));
      this.#abandonFrame();
      at = header.index + header[0].length;
      this.#frame = { header: header[0], length: Number(header[1]), body: new MessageBuffer(this.#maxBytes) };
    }
    const end = text.length - lengthOfPartialHeader(text, at);
    this.#partialHeader = end < bytes.length ? bytes.subarray(end) : EMPTY;
    this.#consume(bytes.subarray(at, end));
    this.#finishWithPartialHeader();
  }

  /** Passes any unfinished frame or partial header to `onStray`. */
  flush(): void {
    this.#abandonFrame();
    if (this.#partialHeader.length > 0) this.#onStray(this.#partialHeader);
    this.#partialHeader = EMPTY;
  }

  /** Adds bytes to the current frame. Any bytes that the frame does not need are stray output. */
  #consume(bytes: Buffer): void {
    let rest = bytes;
    if (this.#frame) {
      const { length, body } = this.#frame;
      const missing = length - body.length;
      body.add(bytes.length > missing ? bytes.subarray(0, missing) : bytes);
      if (bytes.length < missing) return;
      if (this.#acceptFrame(body.finish())) this.#frame = undefined;
      else this.#abandonFrame();
      rest = bytes.length > missing ? bytes.subarray(missing) : EMPTY;
    }
    if (rest.length > 0) this.#onStray(rest);
  }

  /**
   * Tries to complete the current frame with the bytes in `#partialHeader`. A malformed reply may end in
   * bytes that only look like the start of a header. Waiting for more bytes would make the call time out. If
   * `acceptFrame` refuses the frame, the frame stays open and may be offered again.
   */
  #finishWithPartialHeader(): void {
    if (!this.#frame) return;
    const { length, body } = this.#frame;
    const missing = length - body.length;
    if (this.#partialHeader.length < missing) return;
    const bytes = Buffer.concat([body.finish().bytes, this.#partialHeader.subarray(0, missing)]);
    if (!this.#acceptFrame({ bytes, tooLarge: length > this.#maxBytes })) return;
    this.#frame = undefined;
    this.#partialHeader = this.#partialHeader.subarray(missing);
  }

  /** Gives up on the current frame, and passes its header and body to `onStray`. */
  #abandonFrame(): void {
    const frame = this.#frame;
    this.#frame = undefined;
    if (!frame) return;
    this.#onStray(Buffer.from(frame.header, "latin1"));
    if (frame.body.length > 0) this.#onStray(frame.body.finish().bytes);
  }
}

function findHeader(text: string, from: number): RegExpExecArray | null {
  HEADER.lastIndex = from;
  return HEADER.exec(text);
}

/**
 * Returns how many characters at the end of `text` may be the start of a header. The text before index
 * `from` is ignored.
 */
function lengthOfPartialHeader(text: string, from: number): number {
  // A reply usually ends in a brace, which a header cannot contain.
  if (text.endsWith("}")) return 0;
  const searchArea = text.slice(Math.max(from, text.length - MAX_HEADER_LENGTH));
  const tail = searchArea.slice(searchArea.lastIndexOf("}") + 1).toLowerCase();
  const start = tail.lastIndexOf(HEADER_START);
  if (start >= 0) return tail.length - start;
  // The text may still end in a prefix of `HEADER_START`, such as "content-le".
  let length = Math.min(tail.length, HEADER_START.length - 1);
  while (length > 0 && !HEADER_START.startsWith(tail.slice(-length))) length--;
  return length;
}
