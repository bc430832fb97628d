import * as fc from "fast-check";
import { expect, test } from "vitest";
import { plainText } from "./plain-text.ts";
import { encode } from "./text.ts";

test("a text is never taken for another that was read before", () => {
  const text = fc.string({ unit: fc.constantFrom(..."AaBb\\é"), maxLength: 6 });
  return fc.assert(
    fc.property(fc.array(text, { minLength: 50 }), (texts) => {
      for (const each of texts) {
        const bytes = encode(`"${each}"`);
        expect(plainText(bytes, 1, bytes.length - 1)).toBe(/[\\é]/.test(each) ? undefined : each);
      }
    }),
  );
});
