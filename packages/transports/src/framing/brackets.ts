// Finds where JSON objects and arrays begin and end by counting brackets. The JSON is validated later.
export const NEWLINE = 0x0a;
export const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const COMMA = 0x2c;

export const isOpeningBracket = (byte: number | undefined) => byte === OPEN_BRACE || byte === OPEN_BRACKET;
const isClosingBracket = (byte: number | undefined) => byte === CLOSE_BRACE || byte === CLOSE_BRACKET;
/** Control characters count as white space here. */
export const isWhitespace = (byte: number) => byte <= 0x20;

/** Finds the end of one object or array, which may arrive in several chunks. */
export class BracketCounter {
  #depth = 0;
  #state: "outside" | "string" | "escape" = "outside";

  /**
   * Whether every bracket so far has been closed.
   */
  get balanced(): boolean {
    return this.#depth === 0;
  }

  /**
   * Returns the index just past the value's end, or -1 if the value continues in the next chunk. A raw line
   * break inside a string also ends the value, because JSON forbids it. `balanced` is then false.
   */
  findEnd(bytes: Buffer, from: number): number {
    let at = from;
    while (at < bytes.length) {
      if (this.#state === "string") at = skipPlainText(bytes, at);
      if (at === bytes.length) break;
      const byte = bytes[at++];
      if (this.#state === "escape") this.#state = "string";
      else if (this.#state === "string") {
        if (byte === NEWLINE) return at;
        this.#state = byte === QUOTE ? "outside" : "escape";
      } else if (byte === QUOTE) this.#state = "string";
      else if (isOpeningBracket(byte)) this.#depth++;
      else if (isClosingBracket(byte) && --this.#depth === 0) return at;
    }
    return -1;
  }
}

/** Returns the index of the next quote, backslash or newline, or the length of `bytes` if there is none. */
function skipPlainText(bytes: Buffer, from: number): number {
  for (let at = from; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE || byte === BACKSLASH || byte === NEWLINE) return at;
  }
  return bytes.length;
}

/** Whether the bytes are one object or array, with nothing but white space around it. */
export function isOneValue(bytes: Buffer): boolean {
  const start = bytes.findIndex((byte) => !isWhitespace(byte));
  const counter = new BracketCounter();
  const end = isOpeningBracket(bytes[start]) ? counter.findEnd(bytes, start) : -1;
  return end > 0 && counter.balanced && bytes.subarray(end).every(isWhitespace);
}

/**
 * Returns the index of the opening brace of the object that contains a key, or -1. `keyIndex` is the index of the
 * key's opening quote. The scan runs backwards from there, so text in front of the object cannot confuse it.
 */
export function findObjectStart(bytes: Buffer, keyIndex: number): number {
  let depth = 1;
  let inString = false;
  for (let at = keyIndex - 1; at >= 0; at--) {
    const byte = bytes[at];
    // Going backwards, a quote outside a string enters the string. A quote inside a string leaves it, unless
    // a backslash escapes that quote.
    if (byte === QUOTE) inString = !inString || bytes[at - 1] === BACKSLASH;
    else if (inString) continue;
    else if (isClosingBracket(byte)) depth++;
    else if (isOpeningBracket(byte) && --depth === 0) return at;
  }
  return -1;
}

/** Yields the top-level keys of the object at the start of `bytes`. The object may be incomplete. */
export function* topLevelKeys(bytes: Buffer): Generator<string> {
  let depth = 0;
  let expectsKey = false;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      const start = at + 1;
      at = skipPlainText(bytes, start);
      while (bytes[at] === BACKSLASH) at = skipPlainText(bytes, at + 2);
      if (expectsKey) yield bytes.toString("utf8", start, at);
      expectsKey = false;
    } else if (isOpeningBracket(byte)) {
      expectsKey = ++depth === 1;
    } else if (isClosingBracket(byte)) {
      if (--depth === 0) return;
    } else if (byte === COMMA) {
      expectsKey = depth === 1;
    }
  }
}
