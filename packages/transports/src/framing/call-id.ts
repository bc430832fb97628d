import { BracketCounter, findStart } from "./brackets.ts";
import { kernelRandomInt } from "./kernel-random.ts";

// A student can put the digits of any id in a text, but not of this one, so a few are plenty.
const MOST_MENTIONS = 16;
const REST_OF_A_REQUEST =
  /^\s*,\s*(?:"jsonrpc":\s*"2.0",\s*)?["'](?:method["']|command":\s*"[^"]*"\s*(?:\}|,\s*"response"))/;
const ID_KEY = /"\$?id"\s*:\s*"?$/;

/** Unpredictable, so that printed text cannot pass for a reply, and too long to occur by chance. */
export function newCallId(): number {
  return kernelRandomInt(1e9, 2 ** 31);
}

/** Whether the id occurs, other than in an echo of the request. */
export function mentions(id: number, bytes: Buffer): boolean {
  return nextMention(String(id), bytes, 0) >= 0;
}

/** Where the key begins, for each mention that is the value of an `id` member. */
export function idMembersOf(id: number, bytes: Buffer): number[] {
  const digits = String(id);
  const keys: number[] = [];
  let at = nextMention(digits, bytes, 0);
  for (let count = 0; at >= 0 && count < MOST_MENTIONS; count++) {
    const key = keyBefore(bytes, at);
    if (key !== undefined) keys.push(key);
    at = nextMention(digits, bytes, at + digits.length);
  }
  return keys;
}

function nextMention(digits: string, bytes: Buffer, from: number): number {
  for (let at = bytes.indexOf(digits, from); at >= 0; at = bytes.indexOf(digits, at + digits.length)) {
    const end = at + digits.length;
    if (!REST_OF_A_REQUEST.test(bytes.toString("latin1", end, end + 64)) || hasOutcome(bytes, at)) return at;
  }
  return -1;
}

function keyBefore(bytes: Buffer, mention: number): number | undefined {
  const key = ID_KEY.exec(bytes.toString("latin1", Math.max(0, mention - 32), mention));
  return key ? mention - key[0].length : undefined;
}

/** Some functions reply with the request plus a member. It is parsed, so that a student cannot supply one. */
function hasOutcome(bytes: Buffer, mention: number): boolean {
  if (!bytes.includes('"result"') && !bytes.includes('"error"')) return false;
  const start = findStart(bytes, keyBefore(bytes, mention) ?? 0);
  const end = start < 0 ? -1 : new BracketCounter().findEnd(bytes, start);
  if (end < 0) return false;
  try {
    const message = JSON.parse(bytes.toString("utf8", start, end));
    return "result" in message || "error" in message;
  } catch {
    return false;
  }
}
