import type { Random } from "../harness/random.ts";
import { isObject } from "../is-object.ts";

/** Text to insert that is likely to confuse a JSON parser or a message framer. */
const FRAGMENTS = [
  ...'{}[]",:\\\n\r\t 0-+.eE',
  "\0",
  // The next three are invalid UTF-8: an illegal byte, an unfinished sequence, and an encoded surrogate.
  "\xff",
  "\xc3",
  "\xed\xa0\x80",
  "\\u12",
  "\\ud800",
  "NaN",
  "null",
  "true",
  "1e999",
  '"__proto__":1,',
  "Content-Length: 2\r\n\r\n",
  "[".repeat(2000),
];

/**
 * Corrupts a Latin-1 string in one to three places, by inserting, replacing, deleting, repeating or
 * truncating.
 */
export function mutate(text: string, random: Random): string {
  let mutated = text;
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const position = random.below(mutated.length + 1);
    const [before, after] = [mutated.slice(0, position), mutated.slice(position)];
    mutated = random.pick([
      before + random.pick(FRAGMENTS) + after,
      before + random.pick(FRAGMENTS) + after.slice(1),
      before + String.fromCharCode(random.below(256)) + after.slice(1),
      before + after.slice(1 + random.below(8)),
      before + after.slice(0, random.below(20)) + after,
      before,
    ]);
  }
  return mutated;
}

/**
 * Parses corrupted text, to see if it is still valid. Each character of `text` is one byte. Returns the object
 * that those bytes encode as UTF-8 JSON, or undefined if they encode no object.
 */
export function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(
      new TextDecoder("utf-8", { fatal: true }).decode(Buffer.from(text, "latin1")),
    );
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
