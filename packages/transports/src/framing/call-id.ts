import { randomInt } from "node:crypto";

// A student can put the digits of any id in a text, but not of this one, so a few are plenty.
const MOST_MENTIONS = 16;
const REST_OF_A_REQUEST =
  /^\s*,\s*(?:"jsonrpc":\s*"2.0",\s*)?["'](?:method["']|command":\s*"[^"]*",\s*"response")/;
const ID_KEY = /"\$?id"\s*:\s*"?$/;

/** Unpredictable, so that printed text cannot pass for a reply, and too long to occur by chance. */
export function newCallId(): number {
  return randomInt(1e9, 2 ** 31);
}

/** Where the id occurs, other than in an echo of the request. */
export function mentionsOf(id: number, bytes: Buffer): number[] {
  const digits = String(id);
  const mentions: number[] = [];
  let at = bytes.indexOf(digits);
  while (at >= 0 && mentions.length < MOST_MENTIONS) {
    const end = at + digits.length;
    if (!REST_OF_A_REQUEST.test(bytes.toString("latin1", end, end + 64))) mentions.push(at);
    at = bytes.indexOf(digits, end);
  }
  return mentions;
}

/** Where the key begins, for each mention that is the value of an `id` member. */
export function idMembersOf(id: number, bytes: Buffer): number[] {
  return mentionsOf(id, bytes).flatMap((at) => {
    const key = ID_KEY.exec(bytes.toString("latin1", Math.max(0, at - 32), at));
    return key ? [at - key[0].length] : [];
  });
}
