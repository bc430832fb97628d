import { Collector, type Message } from "./collector.ts";

const KEYWORD = "content-length:";
const HEADER =
  /content-length:[ \t]{0,8}(\d{1,15})[ \t]{0,8}\r{0,2}\n(?:content-type:[\w/;=+. -]{0,80}\r{0,2}\n)?\r{0,2}\n/gi;
const LONGEST_HEADER = 160;
const NOTHING: Buffer = Buffer.alloc(0);

/**
 * Finds `Content-Length` frames in a stream that also holds printed text. A header counts wherever it
 * stands, and supersedes an unfinished frame: valid JSON cannot contain one.
 */
export class HeaderReader {
  readonly #maxBytes: number;
  readonly #offer: (frame: Message) => boolean;
  readonly #onStray: (bytes: Buffer) => void;
  /** The end of the last chunk, if it may be the start of a header. */
  #held = NOTHING;
  #frame: { header: string; length: number; body: Collector } | undefined;

  /** A frame that `offer` declines is stray output after all. */
  constructor(maxBytes: number, offer: (frame: Message) => boolean, onStray: (bytes: Buffer) => void) {
    this.#maxBytes = maxBytes;
    this.#offer = offer;
    this.#onStray = onStray;
  }

  get midMessage(): boolean {
    return this.#frame !== undefined || this.#held.length > 0;
  }

  push(chunk: Buffer): void {
    const bytes = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    const text = bytes.toString("latin1");
    let at = 0;
    for (let header = findHeader(text, at); header; header = findHeader(text, at)) {
      if (this.#frame || at < header.index) this.#take(bytes.subarray(at, header.index));
      this.#giveUpFrame();
      at = header.index + header[0].length;
      this.#frame = { header: header[0], length: Number(header[1]), body: new Collector(this.#maxBytes) };
    }
    const end = text.length - lengthOfUnfinishedHeader(text, at);
    this.#held = end < bytes.length ? bytes.subarray(end) : NOTHING;
    this.#take(bytes.subarray(at, end));
    this.#finishWithHeld();
  }

  /** Gives up what is unfinished as stray output. */
  flush(): void {
    this.#giveUpFrame();
    if (this.#held.length > 0) this.#onStray(this.#held);
    this.#held = NOTHING;
  }

  #take(bytes: Buffer): void {
    let rest = bytes;
    if (this.#frame) {
      const { length, body } = this.#frame;
      const missing = length - body.length;
      body.add(bytes.length > missing ? bytes.subarray(0, missing) : bytes);
      if (bytes.length < missing) return;
      if (this.#offer(body.finish())) this.#frame = undefined;
      else this.#giveUpFrame();
      rest = bytes.length > missing ? bytes.subarray(missing) : NOTHING;
    }
    if (rest.length > 0) this.#onStray(rest);
  }

  /** A broken reply may end in what looks like the start of a header, with nothing more to come. */
  #finishWithHeld(): void {
    if (!this.#frame) return;
    const { length, body } = this.#frame;
    const missing = length - body.length;
    if (this.#held.length < missing) return;
    const bytes = Buffer.concat([body.finish().bytes, this.#held.subarray(0, missing)]);
    if (!this.#offer({ bytes, tooLarge: length > this.#maxBytes })) return;
    this.#frame = undefined;
    this.#held = this.#held.subarray(missing);
  }

  #giveUpFrame(): void {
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

function lengthOfUnfinishedHeader(text: string, from: number): number {
  // The usual case: a reply ends in a brace, and no header holds one.
  if (text.endsWith("}")) return 0;
  const end = text.slice(Math.max(from, text.length - LONGEST_HEADER));
  const tail = end.slice(end.lastIndexOf("}") + 1).toLowerCase();
  const start = tail.lastIndexOf(KEYWORD);
  if (start >= 0) return tail.length - start;
  let length = Math.min(tail.length, KEYWORD.length - 1);
  while (length > 0 && !KEYWORD.startsWith(tail.slice(-length))) length--;
  return length;
}
