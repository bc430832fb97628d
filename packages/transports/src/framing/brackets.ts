// Finds where JSON values begin and end by their brackets alone. Whether they are valid is decided later.
export const NEWLINE = 0x0a;
export const OPEN_BRACE = 0x7b;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const COMMA = 0x2c;

export const opens = (byte: number | undefined) => byte === OPEN_BRACE || byte === 0x5b;
const closes = (byte: number | undefined) => byte === 0x7d || byte === 0x5d;

/** Follows one object or array across chunks. */
export class BracketCounter {
  #depth = 0;
  #place: "outside" | "string" | "escape" = "outside";

  /** Whether the value ended where it should. Only a raw line break in a string ends it elsewhere. */
  get balanced(): boolean {
    return this.#depth === 0;
  }

  /** The index just past the value's end, or -1 if it goes on in the next chunk. */
  findEnd(bytes: Buffer, from: number): number {
    let at = from;
    while (at < bytes.length) {
      if (this.#place === "string") at = skipPlainText(bytes, at);
      if (at === bytes.length) break;
      const byte = bytes[at++];
      if (this.#place === "escape") this.#place = "string";
      else if (this.#place === "string") {
        if (byte === NEWLINE) return at;
        this.#place = byte === QUOTE ? "outside" : "escape";
      } else if (byte === QUOTE) this.#place = "string";
      else if (opens(byte)) this.#depth++;
      else if (closes(byte) && --this.#depth === 0) return at;
    }
    return -1;
  }
}

function skipPlainText(bytes: Buffer, from: number): number {
  for (let at = from; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE || byte === BACKSLASH || byte === NEWLINE) return at;
  }
  return bytes.length;
}

/** Whether the bytes are one object or array, with nothing but white space around it. */
export function isOneValue(bytes: Buffer): boolean {
  const start = bytes.findIndex((byte) => byte > 0x20);
  const end = opens(bytes[start]) ? new BracketCounter().findEnd(bytes, start) : -1;
  return end > 0 && bytes.subarray(end).every((byte) => byte <= 0x20);
}

/** The start of the object whose key begins at `key`, or -1. Going backwards, it never reads text before it. */
export function findStart(bytes: Buffer, key: number): number {
  let depth = 1;
  let inString = false;
  for (let at = key - 1; at >= 0; at--) {
    const byte = bytes[at];
    // An opening quote never follows a backslash, and a closing one is met from outside.
    if (byte === QUOTE) inString = !inString || bytes[at - 1] === BACKSLASH;
    else if (inString) continue;
    else if (closes(byte)) depth++;
    else if (opens(byte) && --depth === 0) return at;
  }
  return -1;
}

/** The keys of the object that begins the bytes, without those of nested objects. The object may be cut short. */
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
    } else if (opens(byte)) {
      expectsKey = ++depth === 1;
    } else if (closes(byte)) {
      if (--depth === 0) return;
    } else if (byte === COMMA) {
      expectsKey = depth === 1;
    }
  }
}
