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
 * Finds frames, which are messages that follow a `Content-Length` header, in a stream that also holds text
 * that the function printed (stray output). A header is recognised at any position. A header inside an
 * unfinished frame ends that frame, because valid JSON cannot contain a header.
 */
export class HeaderReader {
  readonly #maxBytes: number;
  readonly #acceptFrame: (frame: Message) => boolean;
  readonly #onStray: (bytes: Buffer) => void;
  /** The end of the last chunk, if it may be the start of a header. */
  #partialHeader = EMPTY;
  #frame: { header: string; length: number; body: MessageBuffer } | undefined;

  /** `acceptFrame` is called with each complete frame. If it returns false, the frame goes to `onStray`. */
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

  /** Passes any unfinished frame on as stray output. */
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
   * Completes the current frame with the bytes that were held back as a possible header. A malformed reply
   * may end in such bytes, and waiting for the rest of the header would make the call time out.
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

/** Returns how many characters at the end of `text` may be the start of a header. */
function lengthOfPartialHeader(text: string, from: number): number {
  // A reply usually ends in a brace, which a header cannot contain.
  if (text.endsWith("}")) return 0;
  const end = text.slice(Math.max(from, text.length - MAX_HEADER_LENGTH));
  const tail = end.slice(end.lastIndexOf("}") + 1).toLowerCase();
  const start = tail.lastIndexOf(HEADER_START);
  if (start >= 0) return tail.length - start;
  let length = Math.min(tail.length, HEADER_START.length - 1);
  while (length > 0 && !HEADER_START.startsWith(tail.slice(-length))) length--;
  return length;
}
