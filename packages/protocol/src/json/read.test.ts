import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readString, readToken } from "./read.ts";
import { encode } from "./text.ts";

test("a string is read correctly, whether it is short or long, ASCII or not, and escaped or not", () => {
  // `readString` and `readToken` have a fast path for unescaped ASCII of up to 32 bytes. The two alphabets
  // and the maximum length are chosen so that some strings take the fast path and others do not.
  const strings = ["Aa", 'Aa"\\é\n'].map((characters) =>
    fc.string({ unit: fc.constantFrom(...characters), maxLength: 40, size: "max" }),
  );
  return fc.assert(
    fc.property(fc.oneof(...strings), (value) => {
      // The string is put in an array so that it is only a part of the text. The offsets skip the brackets.
      const bytes = encode(JSON.stringify([value]));
      expect(readString(bytes, 1, bytes.length - 1)).toBe(value);
      expect(readToken(bytes, 1, bytes.length - 1)).toBe(JSON.stringify(value));
    }),
  );
});
