import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readBodies } from "./bodies.ts";

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  utf8WithBom: (text) => Buffer.from(`\ufeff${text}`),
  utf16le: (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  utf16be: (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
};

/** Reads the bytes in chunks, and resolves to a `[line number, text]` pair for each request body. */
async function read(bytes, chunkSize = bytes.length || 1, maxBytes = 1e6) {
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkSize) }, (_, index) =>
    bytes.subarray(index * chunkSize, (index + 1) * chunkSize),
  );
  const bodies = await Array.fromAsync(readBodies(chunks, maxBytes));
  // `readBodies` returns a UTF-16 body as little-endian, with the byte-order mark FF FE.
  return bodies.map(({ line, bytes }) => [
    line,
    new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8").decode(bytes),
  ]);
}

test("lines keep their text and their line numbers in any encoding, line ending and chunking", async () => {
  const line = fc.oneof(
    fc.constantFrom("", "  "),
    fc.string({ unit: "binary" }).map((text) => JSON.stringify({ text })),
  );
  const encodingAndLineEnding = fc.tuple(
    fc.constantFrom(...Object.values(ENCODINGS)),
    fc.constantFrom("\n", "\r\n", "\r"),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(line),
      encodingAndLineEnding,
      fc.integer({ min: 1, max: 40 }),
      async (randomLines, [encode, lineEnding], chunkSize) => {
        // The last line ensures that there is at least one body.
        const lines = [...randomLines, "{}"];
        const expected = lines.flatMap((text, index) => (text.trim() ? [[index + 1, text]] : []));
        expect(await read(encode(lines.join(lineEnding)), chunkSize)).toEqual(expected);
      },
    ),
  );
});

// A line number of undefined means that the whole input is read as one body.
test.each([
  ['{\n"a": [\n{"b":1}\n]}', [undefined]],
  ['{"a": 1,\n "b": [\n  {}]}', [undefined]],
  ['{"broken\n{"a":1}\n', [1, 2]],
  ['response,answer\n\n{"a":1}', [1, 3]],
  ["", [undefined]],
])("the input %j is split into bodies at the lines %j", async (text, lines) => {
  expect((await read(Buffer.from(text))).map(([line]) => line)).toEqual(lines);
});

test("a line that is too long is truncated, and the next line is intact", async () => {
  const chunkSize = 10;
  const maxBytes = 100;
  const input = Buffer.from(`{}\n${"x".repeat(100_000)}\n{}`);
  const [, [, truncatedText], nextBody] = await read(input, chunkSize, maxBytes);
  // The truncated line must still be over the limit, so that the caller rejects it.
  expect(truncatedText.length).toBeGreaterThan(maxBytes);
  expect(truncatedText.length).toBeLessThan(2 * maxBytes);
  expect(nextBody).toEqual([3, "{}"]);
});
