import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readBodies } from "./bodies.ts";

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  utf8WithBom: (text) => Buffer.from(`\ufeff${text}`),
  utf16le: (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  utf16be: (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
};

async function read(bytes, size = bytes.length || 1, maxBytes = 1e6) {
  const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );
  const bodies = await Array.fromAsync(readBodies(chunks, maxBytes));
  return bodies.map(({ line, bytes }) => [
    line,
    new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8").decode(bytes),
  ]);
}

test("lines keep their text and their numbers in any encoding, line ending and chunking", async () => {
  const line = fc.oneof(
    fc.constantFrom("", "  "),
    fc.string({ unit: "binary" }).map((text) => JSON.stringify({ text })),
  );
  const saved = fc.tuple(fc.constantFrom(...Object.values(ENCODINGS)), fc.constantFrom("\n", "\r\n", "\r"));
  await fc.assert(
    fc.asyncProperty(
      fc.array(line),
      saved,
      fc.integer({ min: 1, max: 40 }),
      async (some, [encode, end], size) => {
        const lines = [...some, "{}"];
        const expected = lines.flatMap((text, index) => (text.trim() ? [[index + 1, text]] : []));
        expect(await read(encode(lines.join(end)), size)).toEqual(expected);
      },
    ),
  );
});

test.each([
  ['{\n"a": [\n{"b":1}\n]}', [undefined]],
  ['{"a": 1,\n "b": [\n  {}]}', [undefined]],
  ['{"broken\n{"a":1}\n', [1, 2]],
  ['response,answer\n\n{"a":1}', [1, 3]],
  ["", [undefined]],
])("%j has bodies at %j", async (text, lines) => {
  expect((await read(Buffer.from(text))).map(([line]) => line)).toEqual(lines);
});

test("a line that is too long is truncated, and the next line is intact", async () => {
  const [, [, long], next] = await read(Buffer.from(`{}\n${"x".repeat(100_000)}\n{}`), 10, 100);
  expect([long.length > 100 && long.length < 200, next]).toEqual([true, [3, "{}"]]);
});
