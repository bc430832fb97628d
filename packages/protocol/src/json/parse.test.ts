import * as fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOf } from "../../test/helpers.ts";
import { jsonText } from "../../test/json-arbitraries.ts";
import { parseJson } from "./parse.ts";
import { decode } from "./text.ts";

const MAX_DEPTH = 512;
const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

function expectSameAsJsonParse(bytes) {
  let expected;
  try {
    expected = JSON.parse(strictUtf8.decode(bytes));
  } catch {
    expect(() => parseJson(bytes, MAX_DEPTH)).toThrow(/at line \d+, column \d+$|^it is empty$/);
    return;
  }
  expect(JSON.stringify(JSON.parse(decode(parseJson(bytes, MAX_DEPTH))))).toBe(JSON.stringify(expected));
}

test("removes the whitespace between tokens, and changes nothing else", async () => {
  await fc.assert(
    fc.property(jsonText, ({ spaced, compact }) => {
      expect(decode(parseJson(bytesOf(spaced), MAX_DEPTH))).toBe(compact);
    }),
  );
});

test("agrees with JSON.parse on valid JSON in which a few bytes have been changed", async () => {
  // 0xfe and 0xff are left out because they could form a UTF-16 byte-order mark, which only parseJson
  // accepts.
  const byte = fc.oneof(fc.constantFrom(...bytesOf('{}[]",:\\ \n0-+.eEu')), fc.nat(0xfd));
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.array(byte, { maxLength: 2 }));
  await fc.assert(
    fc.property(jsonText, fc.array(edit, { minLength: 1, maxLength: 2 }), ({ spaced }, edits) => {
      const bytes = [...bytesOf(spaced)];
      for (const [at, deleteCount, inserted] of edits)
        bytes.splice(at % (bytes.length + 1), deleteCount, ...inserted);
      expectSameAsJsonParse(Uint8Array.from(bytes));
    }),
    { numRuns: 3000 },
  );
});

test("agrees with JSON.parse on random sequences of tokens", async () => {
  const token = fc.constantFrom(...'{}[],:"\\ 01-+.e\f\u00a0', '"a"', '"a":', "true", "nul", "\\u12");
  await fc.assert(
    fc.property(fc.array(token, { maxLength: 6 }), (tokens) =>
      expectSameAsJsonParse(bytesOf(tokens.join(""))),
    ),
    { numRuns: 5000 },
  );
});

test("accepts a string exactly when its bytes are valid UTF-8", () => {
  // These bytes lie on both sides of the limits in RFC 3629. 0x22 is a double quote.
  const firstBytes = [0x7f, 0x80, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xed, 0xef, 0xf0, 0xf1, 0xf4, 0xf5, 0xff];
  const secondBytes = [0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0];
  const remainingBytes = [[], [0x80], [0x7f], [0xc0], [0xbf, 0xbf], [0x80, 0xc0], [0x80, 0x80, 0x80]];
  for (const lead of firstBytes) {
    for (const second of secondBytes) {
      for (const rest of remainingBytes)
        expectSameAsJsonParse(Uint8Array.of(0x22, lead, second, ...rest, 0x22));
    }
  }
});

test.each([
  [" \r\n", "it is empty"],
  ['{"a":1,}', "expected a key in double quotes but found '}' at line 1, column 8"],
  ['{\n"é" 1}', "expected ':' but found '1' at line 2, column 5"],
  ["[1", "expected ',' or ']' but found the end at line 1, column 3"],
  ["{} {}", "expected the end but found '{' at line 1, column 4"],
  ["[“a”]", "expected a value but found U+201C at line 1, column 2"],
  ['["\\sqrt"]', "an invalid escape in a string (write a backslash as \\\\) at line 1, column 3"],
  ['"a\nb"', "an unescaped line break or control character in a string at line 1, column 3"],
  ['["a', "a string with no closing quote at line 1, column 2"],
])("the error for %j gives the problem and its position", (text, message) => {
  expect(() => parseJson(bytesOf(text), MAX_DEPTH)).toThrow(new SyntaxError(message));
});
