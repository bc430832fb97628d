/** One valid JSON value in UTF-8, with no white space outside its strings. */
export type JsonText = Uint8Array;

/** JSON text in pieces, so that a message is put together without copying its large values. */
export type JsonPieces = readonly Uint8Array[];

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

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** V8 keeps an array of this size on its heap, which is far cheaper than the encoder's own memory. */
const SHORT_TEXT = 64;

export function encode(text: string): Uint8Array {
  if (text.length > SHORT_TEXT) return encoder.encode(text);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x80) return encoder.encode(text);
    bytes[at] = code;
  }
  return bytes;
}

export function decode(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

export function isSpace(byte: number | undefined): boolean {
  return byte === SPACE || byte === NEWLINE || byte === 0x0d || byte === 0x09;
}

export function byteLength(pieces: JsonPieces): number {
  let length = 0;
  for (const piece of pieces) length += piece.length;
  return length;
}

export function join(pieces: JsonPieces): JsonText {
  const whole = new Uint8Array(byteLength(pieces));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

/** Like `join`, but a value that is in one piece already, as most are, is not copied. */
export function whole(pieces: JsonPieces): JsonText {
  return pieces.length === 1 ? (pieces[0] as JsonText) : join(pieces);
}

/** The pieces as one string. */
export function stringify(pieces: JsonPieces): string {
  return decode(whole(pieces));
}
