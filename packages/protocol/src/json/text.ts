// JSON is kept as text because `JSON.parse` turns `2.0` into `2` and rounds large integers, which can
// change a mark.

/** One valid JSON value in UTF-8, with no whitespace outside its strings. */
export type JsonText = Uint8Array;

/** JSON text as a list of UTF-8 chunks, so that a message can be built without copying its large values. */
export type JsonChunks = readonly Uint8Array[];

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const OPEN_BRACKET = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_BRACKET = 0x5d;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;
export const NEWLINE = 0x0a;
export const SPACE = 0x20;
const CARRIAGE_RETURN = 0x0d;
const TAB = 0x09;

const encoder = new TextEncoder();
// Despite its name, `ignoreBOM` keeps a byte-order mark in the output.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/**
 * V8 allocates a typed array of up to this many bytes on the JavaScript heap, which is fast. Filling such an
 * array in a loop is much cheaper than calling `TextEncoder`.
 */
const MAX_SHORT_TEXT_LENGTH = 64;

/** Encodes a string as UTF-8. */
export function encode(text: string): Uint8Array {
  if (text.length > MAX_SHORT_TEXT_LENGTH) return encoder.encode(text);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    // Only an ASCII character is a single byte in UTF-8.
    if (code >= 0x80) return encoder.encode(text);
    bytes[at] = code;
  }
  return bytes;
}

/** Decodes UTF-8, keeping any byte-order mark. */
export function decode(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

export function isWhitespace(byte: number | undefined): boolean {
  return byte === SPACE || byte === NEWLINE || byte === CARRIAGE_RETURN || byte === TAB;
}

/** Returns the total size of the chunks, in bytes. */
export function byteLength(chunks: JsonChunks): number {
  let length = 0;
  for (const chunk of chunks) length += chunk.length;
  return length;
}

/** Copies the chunks into one new array. */
export function concat(chunks: JsonChunks): JsonText {
  const text = new Uint8Array(byteLength(chunks));
  let offset = 0;
  for (const chunk of chunks) {
    text.set(chunk, offset);
    offset += chunk.length;
  }
  return text;
}

/** Like `concat`, but if there is only one chunk, returns that chunk without copying it. */
export function concatIfNeeded(chunks: JsonChunks): JsonText {
  return chunks.length === 1 ? (chunks[0] as JsonText) : concat(chunks);
}

/** Decodes the chunks as one string. */
export function chunksToString(chunks: JsonChunks): string {
  return decode(concatIfNeeded(chunks));
}
