// Finds a call's id in a function's output without parsing that output.
import { BracketCounter, findObjectStart } from "./brackets.ts";

// A student cannot guess the id, so only the function can repeat it, and a few occurrences are plenty.
const MAX_OCCURRENCES = 16;
/** Matches what follows the id when a function prints the request that it received. */
const REST_OF_A_REQUEST =
  /^\s*,\s*(?:"jsonrpc":\s*"2.0",\s*)?["'](?:method["']|command":\s*"[^"]*"\s*(?:\}|,\s*"response"))/;
const ID_KEY = /"\$?id"\s*:\s*"?$/;
const NUMBER = /^\d+(\.\d+)?([eE][+-]?\d+)?/;

/** How the id begins as an integer, and in the exponent notation of libraries that read numbers as floats. */
function spellingsOf(id: number): string[] {
  const digits = String(id);
  return [digits, `${digits[0]}.${digits.slice(1)}`.replace(/\.?0*$/, "")];
}

/** The first place at or after `from` where the id may begin, or -1. */
export function indexOfId(id: number, bytes: Buffer, from = 0): number {
  let first = -1;
  for (const spelling of spellingsOf(id)) {
    const at = (first < 0 ? bytes : bytes.subarray(0, first)).indexOf(spelling, from);
    if (at >= 0) first = at;
  }
  return first;
}

/** Whether the id occurs, other than in an echo of the request. */
export function containsId(id: number, bytes: Buffer): boolean {
  return nextOccurrence(id, bytes, 0) >= 0;
}

/** Where the key begins, for each `id` field whose value is this id. */
export function findIdKeys(id: number, bytes: Buffer): number[] {
  const keys: number[] = [];
  let at = nextOccurrence(id, bytes, 0);
  for (let count = 0; at >= 0 && count < MAX_OCCURRENCES; count++) {
    const key = keyBefore(bytes, at);
    if (key !== undefined) keys.push(key);
    at = nextOccurrence(id, bytes, at + 1);
  }
  return keys;
}

function nextOccurrence(id: number, bytes: Buffer, from: number): number {
  for (let at = indexOfId(id, bytes, from); at >= 0; at = indexOfId(id, bytes, at + 1)) {
    const text = bytes.toString("latin1", at, at + 96);
    const [number = ""] = NUMBER.exec(text) ?? [];
    if (Number(number) !== id) continue;
    if (!REST_OF_A_REQUEST.test(text.slice(number.length)) || hasResultOrError(bytes, at)) return at;
  }
  return -1;
}

function keyBefore(bytes: Buffer, occurrence: number): number | undefined {
  const key = ID_KEY.exec(bytes.toString("latin1", Math.max(0, occurrence - 32), occurrence));
  return key ? occurrence - key[0].length : undefined;
}

/** Some functions reply with the request plus a result. Parsing it stops a student's text from faking that. */
function hasResultOrError(bytes: Buffer, occurrence: number): boolean {
  if (!bytes.includes('"result"') && !bytes.includes('"error"')) return false;
  const start = findObjectStart(bytes, keyBefore(bytes, occurrence) ?? 0);
  const end = start < 0 ? -1 : new BracketCounter().findEnd(bytes, start);
  if (end < 0) return false;
  try {
    const message = JSON.parse(bytes.toString("utf8", start, end));
    return "result" in message || "error" in message;
  } catch {
    return false;
  }
}
