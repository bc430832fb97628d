// Finds a call's id in a function's output by text search, because that output need not be valid JSON.
import { BracketCounter, findObjectStart } from "./brackets.ts";

/**
 * `findIdKeys` looks at only this many occurrences of the id, to bound its time. A student cannot use the
 * limit to hide the reply behind copies of the id, because the id is random.
 */
const MAX_OCCURRENCES = 16;
/**
 * Matches the text after the id when a function echoes (prints) the request that it received.
 * - For JSON-RPC, that text is `, "method"`, or `, 'method'` if Python printed a dict. A `"jsonrpc"` field may come between the id and `"method"`.
 * - For the older "flat" message format, that text is a command such as `, "command": "eval"`, followed by
 *   `"response"` or by the end of the object.
 */
const ECHOED_REQUEST_TAIL =
  /^\s*,\s*(?:"jsonrpc":\s*"2.0",\s*)?["'](?:method["']|command":\s*"[^"]*"\s*(?:\}|,\s*"response"))/;
/** Matches the key directly before the id: `"id":`, or `"$id":` in the flat format. The id may be quoted. */
const ID_KEY = /"\$?id"\s*:\s*"?$/;
const NUMBER = /^\d+(\.\d+)?([eE][+-]?\d+)?/;
// How much of the text before and after an id is tested against the patterns above.
const LOOKBEHIND_BYTES = 32;
const LOOKAHEAD_BYTES = 96;

/**
 * Returns the strings to search for. A library that reads numbers as floats may write the id 1234567890 as
 * `1.23456789e9`, so both `1234567890` and `1.23456789` are returned.
 */
function searchStringsFor(id: number): string[] {
  const digits = String(id);
  return [digits, `${digits[0]}.${digits.slice(1)}`.replace(/\.?0*$/, "")];
}

/**
 * Returns the first index at or after `from` where the id may begin, or -1. The match is not verified: it can
 * be the start of a different number, or be in an echo of the request.
 */
export function indexOfId(id: number, bytes: Buffer, from = 0): number {
  let first = -1;
  for (const searchString of searchStringsFor(id)) {
    const at = (first < 0 ? bytes : bytes.subarray(0, first)).indexOf(searchString, from);
    if (at >= 0) first = at;
  }
  return first;
}

/** Whether the id occurs, other than in an echo of the request. */
export function containsId(id: number, bytes: Buffer): boolean {
  return nextOccurrence(id, bytes, 0) >= 0;
}

/** Returns the index of each `"id"` or `"$id"` key whose value is this id. */
export function findIdKeys(id: number, bytes: Buffer): number[] {
  const keyIndexes: number[] = [];
  let at = nextOccurrence(id, bytes, 0);
  for (let count = 0; at >= 0 && count < MAX_OCCURRENCES; count++) {
    const keyIndex = indexOfKeyBefore(bytes, at);
    if (keyIndex !== undefined) keyIndexes.push(keyIndex);
    at = nextOccurrence(id, bytes, at + 1);
  }
  return keyIndexes;
}

/** Like `indexOfId`, but skips different numbers and echoes of the request. */
function nextOccurrence(id: number, bytes: Buffer, from: number): number {
  for (let at = indexOfId(id, bytes, from); at >= 0; at = indexOfId(id, bytes, at + 1)) {
    const text = bytes.toString("latin1", at, at + LOOKAHEAD_BYTES);
    const [number = ""] = NUMBER.exec(text) ?? [];
    if (Number(number) !== id) continue;
    if (!ECHOED_REQUEST_TAIL.test(text.slice(number.length)) || hasResultOrError(bytes, at)) return at;
  }
  return -1;
}

function indexOfKeyBefore(bytes: Buffer, idIndex: number): number | undefined {
  const key = ID_KEY.exec(bytes.toString("latin1", Math.max(0, idIndex - LOOKBEHIND_BYTES), idIndex));
  return key ? idIndex - key[0].length : undefined;
}

/**
 * Whether the object around an id has a top-level `result` or `error`. Some functions reply with a copy of
 * the request plus a result, which would otherwise be skipped as an echo. The object is parsed, so that the
 * word "result" in a student's response does not count.
 */
function hasResultOrError(bytes: Buffer, idIndex: number): boolean {
  if (!bytes.includes('"result"') && !bytes.includes('"error"')) return false;
  // If the id has no key, the backward search starts at index 0, and so finds no object.
  const start = findObjectStart(bytes, indexOfKeyBefore(bytes, idIndex) ?? 0);
  const end = start < 0 ? -1 : new BracketCounter().findEnd(bytes, start);
  if (end < 0) return false;
  try {
    const message = JSON.parse(bytes.toString("utf8", start, end));
    return "result" in message || "error" in message;
  } catch {
    return false;
  }
}
