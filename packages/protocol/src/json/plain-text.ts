import { BACKSLASH } from "./text.ts";

const LONGEST = 32;
const SLOTS = 256;

/** The same few keys come in every message, and a string that V8 has seen before is quicker to look up. */
const recent: string[] = new Array(SLOTS).fill("");

/** A short run of ASCII with no escapes, read without the decoder. Undefined for any other. */
export function plainText(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (end - start > LONGEST) return undefined;
  let slot = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at] as number;
    if (byte === BACKSLASH || byte >= 0x80) return undefined;
    slot = (31 * slot + byte) % SLOTS;
  }
  const known = recent[slot] as string;
  let same = known.length === end - start;
  for (let at = start; same && at < end; at++) same = known.charCodeAt(at - start) === bytes[at];
  if (same) return known;

  const codes: number[] = [];
  for (let at = start; at < end; at++) codes.push(bytes[at] as number);
  recent[slot] = String.fromCharCode(...codes);
  return recent[slot];
}
