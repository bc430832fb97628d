// Takes checked JSON text apart one level at a time. Every part is a view of the same bytes.
import { plainText } from "./plain-text.ts";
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

export interface JsonObject {
  readonly text: JsonText;
  /** The members that were asked for. Of a repeated key the last one counts, as in `JSON.parse`. */
  readonly members: ReadonlyMap<string, JsonText>;
}

/** Past this length a string's end is searched for natively, which costs more to start. */
const SHORT_STRING = 32;

export function kindOf(text: JsonText): JsonKind {
  const first = text[0];
  if (first === QUOTE) return "string";
  if (first === OPEN_BRACE) return "object";
  if (first === OPEN_BRACKET) return "array";
  return first === 0x74 ? "true" : first === 0x66 ? "false" : first === 0x6e ? "null" : "number";
}

/** The member, unless it is absent or null. */
export function present(object: JsonObject, key: string): JsonText | undefined {
  const value = object.members.get(key);
  return value && kindOf(value) !== "null" ? value : undefined;
}

/** The value at a path of keys, unless it or one of its parents is absent or null. */
export function fieldAt(text: JsonText | undefined, ...path: string[]): JsonText | undefined {
  return path.reduce((parent, key) => parent && present(readObject(parent, only(key)), key), text);
}

/** The JavaScript value of a string, number, boolean or null; undefined for anything else. */
export function scalarOf(text: JsonText | undefined): unknown {
  if (!text || kindOf(text) === "object" || kindOf(text) === "array") return undefined;
  return JSON.parse(plainText(text, 0, text.length) ?? decode(text));
}

/** Finds the wanted members of an object. A value of another kind has none. */
export function readObject(text: JsonText, wanted: (key: string) => boolean): JsonObject {
  const members = new Map<string, JsonText>();
  let at = text[0] === OPEN_BRACE ? 1 : text.length;
  while (at < text.length - 1) {
    const keyEnd = endOfString(text, at);
    const end = endOfValue(text, keyEnd + 1);
    const key = readKey(text, at, keyEnd);
    if (wanted(key)) members.set(key, text.subarray(keyEnd + 1, end));
    at = end + 1;
  }
  return { text, members };
}

/** The members of an object without the given keys, as runs of `"key":value` text. */
export function membersBesides(text: JsonText, keys: readonly string[]): JsonText[] {
  const runs: JsonText[] = [];
  let runStart = 1;
  let at = 1;
  while (at < text.length - 1) {
    const keyEnd = endOfString(text, at);
    const next = endOfValue(text, keyEnd + 1) + 1;
    if (keys.includes(readKey(text, at, keyEnd))) {
      if (runStart < at) runs.push(text.subarray(runStart, at - 1));
      runStart = next;
    }
    at = next;
  }
  if (runStart < at) runs.push(text.subarray(runStart, at - 1));
  return runs;
}

export function only(...keys: string[]): (key: string) => boolean {
  return (key) => keys.includes(key);
}

/** The first `limit` elements of an array. A value of another kind has none. */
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

export function endOfString(text: Uint8Array, start: number): number {
  let at = start + 1;
  while (at < start + SHORT_STRING) {
    if (text[at] === QUOTE) return at + 1;
    at += text[at] === BACKSLASH ? 2 : 1;
  }
  for (;;) {
    const quote = text.indexOf(QUOTE, at);
    let escapes = quote;
    while (text[escapes - 1] === BACKSLASH) escapes--;
    if ((quote - escapes) % 2 === 0) return quote + 1;
    at = quote + 1;
  }
}

function endOfValue(text: JsonText, start: number): number {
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

function readKey(text: JsonText, start: number, end: number): string {
  return plainText(text, start + 1, end - 1) ?? JSON.parse(decode(text.subarray(start, end)));
}
