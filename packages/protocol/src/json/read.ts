// Reads fields and array elements from JSON text. `parseJson` has already validated the text and removed the
// whitespace between its tokens, so the next token always starts one byte after a colon or a comma. Every
// `JsonText` that these functions return is a view of the input's bytes, and not a copy.
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  decode,
  type JsonText,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
} from "./text.ts";

export type JsonKind = "object" | "array" | "string" | "number" | "true" | "false" | "null";

/** The text of a JSON object, and some of its fields. */
export interface JsonObject {
  readonly text: JsonText;
  /** The fields that were asked for. If a key is repeated, the last value wins, as in `JSON.parse`. */
  readonly fields: ReadonlyMap<string, JsonText>;
}

/** Up to this length, a JavaScript loop is faster than a call to `indexOf` or `TextDecoder`. */
const MAX_SHORT_STRING_LENGTH = 32;

const KINDS_BY_FIRST_BYTE = new Map<number | undefined, JsonKind>([
  [QUOTE, "string"],
  [OPEN_BRACE, "object"],
  [OPEN_BRACKET, "array"],
  ["t".charCodeAt(0), "true"],
  ["f".charCodeAt(0), "false"],
  ["n".charCodeAt(0), "null"],
]);

/** Returns the type of a JSON value, which its first byte determines. */
export function kindOf(text: JsonText): JsonKind {
  return KINDS_BY_FIRST_BYTE.get(text[0]) ?? "number";
}

/** Returns the value of a field, or undefined if it is missing or null. */
export function nonNullField(object: JsonObject, key: string): JsonText | undefined {
  const value = object.fields.get(key);
  return value && kindOf(value) !== "null" ? value : undefined;
}

/** Returns the value at a path of keys, or undefined if any field on the path is missing or null. */
export function fieldAt(text: JsonText | undefined, ...path: string[]): JsonText | undefined {
  return path.reduce((parent, key) => parent && nonNullField(readObject(parent, keyIn(key)), key), text);
}

/** Returns the JavaScript value of a string, number, boolean or null, and undefined for anything else. */
export function parseScalar(text: JsonText | undefined): unknown {
  if (!text || kindOf(text) === "object" || kindOf(text) === "array") return undefined;
  return JSON.parse(readToken(text, 0, text.length));
}

/** Finds the fields whose keys pass `isWanted`. If the text is not an object, `fields` is empty. */
export function readObject(text: JsonText, isWanted: (key: string) => boolean): JsonObject {
  const fields = new Map<string, JsonText>();
  let at = text[0] === OPEN_BRACE ? 1 : text.length;
  while (at < text.length - 1) {
    const keyEnd = endOfString(text, at);
    const end = endOfValue(text, keyEnd + 1);
    const key = readString(text, at, keyEnd);
    if (isWanted(key)) fields.set(key, text.subarray(keyEnd + 1, end));
    at = end + 1;
  }
  return { text, fields };
}

/** Returns every field of an object. If the text is not an object, the map is empty. */
export function allFields(text: JsonText): ReadonlyMap<string, JsonText> {
  return readObject(text, () => true).fields;
}

/**
 * Returns the fields of an object other than `keys`. Each element of the result is a run of adjacent fields,
 * as text such as `"a":1,"b":2`.
 */
export function fieldsExcept(text: JsonText, keys: readonly string[]): JsonText[] {
  const runs: JsonText[] = [];
  let runStart = 1;
  let at = 1;
  while (at < text.length - 1) {
    const keyEnd = endOfString(text, at);
    const next = endOfValue(text, keyEnd + 1) + 1;
    if (keys.includes(readString(text, at, keyEnd))) {
      if (runStart < at) runs.push(text.subarray(runStart, at - 1));
      runStart = next;
    }
    at = next;
  }
  if (runStart < at) runs.push(text.subarray(runStart, at - 1));
  return runs;
}

/** Returns a filter for `readObject` that accepts the given keys. */
export function keyIn(...keys: string[]): (key: string) => boolean {
  return (key) => keys.includes(key);
}

/** Returns the first `limit` elements of an array. If the text is not an array, the result is empty. */
export function readArray(text: JsonText, limit: number): JsonText[] {
  const elements: JsonText[] = [];
  let at = text[0] === OPEN_BRACKET ? 1 : text.length;
  while (at < text.length - 1 && elements.length < limit) {
    const end = endOfValue(text, at);
    elements.push(text.subarray(at, end));
    at = end + 1;
  }
  return elements;
}

/** Returns the offset after the closing quote of the string that opens at `start`. */
export function endOfString(text: Uint8Array, start: number): number {
  let at = start + 1;
  // The first bytes are scanned one by one, which is faster for a short string. `indexOf` searches the rest.
  while (at < start + MAX_SHORT_STRING_LENGTH) {
    if (text[at] === QUOTE) return at + 1;
    at += text[at] === BACKSLASH ? 2 : 1;
  }
  for (;;) {
    const quote = text.indexOf(QUOTE, at);
    // A quote is escaped if an odd number of backslashes comes before it.
    let backslashes = 0;
    while (text[quote - backslashes - 1] === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
    at = quote + 1;
  }
}

/** Returns the offset after the value that begins at `start`. */
export function endOfValue(text: JsonText, start: number): number {
  let depth = 0;
  let at = start;
  while (at < text.length) {
    const byte = text[at];
    if (byte === QUOTE) {
      at = endOfString(text, at);
      continue;
    }
    const closes = byte === CLOSE_BRACE || byte === CLOSE_BRACKET;
    if (depth === 0 && (closes || byte === COMMA)) break;
    if (closes) depth--;
    else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) depth++;
    at++;
  }
  return at;
}

/** Returns the value of the JSON string from `start` to `end`, a range that includes its quotes. */
export function readString(text: JsonText, start: number, end: number): string {
  return decodeShortAscii(text, start + 1, end - 1) ?? JSON.parse(decode(text.subarray(start, end)));
}

/** Returns the text from `start` to `end` exactly as it is written. */
export function readToken(text: JsonText, start: number, end: number): string {
  return decodeShortAscii(text, start, end) ?? decode(text.subarray(start, end));
}

/**
 * Decodes short ASCII text with no escapes, and returns undefined for any other text. Most keys and numbers
 * qualify, and avoiding `TextDecoder` for them roughly halves the time to validate large `params`.
 */
function decodeShortAscii(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (end - start > MAX_SHORT_STRING_LENGTH) return undefined;
  let text = "";
  for (let at = start; at < end; at++) {
    const byte = bytes[at] as number;
    if (byte === BACKSLASH || byte >= 0x80) return undefined;
    text += String.fromCharCode(byte);
  }
  return text;
}
