import * as fc from "fast-check";
import { expect, test } from "vitest";
import { chunkSizes, pushInChunks, trickyValue } from "../../test/chunks.ts";
import { MessageBuffer } from "./message-buffer.ts";
import { ValueReader } from "./value-reader.ts";

/**
 * Pushes the text to a ValueReader in chunks of the given sizes. The returned `garbage` is the data that the
 * reader rejected as malformed or too large.
 */
function read(text, sizes, maxBytes = 1e6) {
  const values = [];
  const garbage = [];
  const onValue = ({ bytes }) => values.push(String(bytes));
  const reader = new ValueReader(maxBytes, onValue, (message) => garbage.push(message));
  // Stop at the first garbage, as a real connection does.
  pushInChunks({ push: (chunk) => garbage.length === 0 && reader.push(chunk) }, text, sizes);
  return { values, garbage, isMidMessage: reader.isMidMessage };
}

/** Generates the text of a JSON object, on one line or indented over several. */
const valueText = fc
  .tuple(trickyValue, fc.nat(2))
  .map(([result, indent]) => JSON.stringify({ result }, null, indent));

test("reads each value whole, whatever the chunk sizes and the white space in and between values", async () => {
  const gap = fc.constantFrom("", "\n", "\r\n", " \n\n");
  await fc.assert(
    fc.property(fc.array(valueText, { maxLength: 4 }), gap, chunkSizes, (values, between, sizes) => {
      expect(read(values.join(between), sizes)).toEqual({ values, garbage: [], isMidMessage: false });
    }),
  );
});

test("does not emit an incomplete value", async () => {
  await fc.assert(
    fc.property(valueText, fc.nat(), chunkSizes, (text, cut, sizes) => {
      // The prefix has at least one character, and lacks at least the last one.
      const prefix = text.slice(0, 1 + (cut % (text.length - 1)));
      expect(read(prefix, sizes)).toEqual({ values: [], garbage: [], isMidMessage: true });
    }),
  );
});

test("accepts a value at the size limit, and rejects a longer one even if it is incomplete", async () => {
  await fc.assert(
    fc.property(valueText, chunkSizes, (text, sizes) => {
      const length = Buffer.byteLength(text);
      const refused = { values: [], garbage: [{ tooLarge: true }] };
      expect(read(`${text}\n`, sizes, length).values).toEqual([text]);
      expect(read(text, sizes, length - 1)).toMatchObject(refused);
      // The unclosed bracket makes the value incomplete and one byte too long.
      expect(read(`[${text}`, sizes, length)).toMatchObject(refused);
    }),
  );
});

// A message must start with `{` or `[`, and a string cannot contain a raw line break.
test.each(["Traceback", "null\n", '{"a":"no closing quote}\n'])(
  "rejects %j without waiting for more data",
  (text) => {
    expect(read(text, [3])).toMatchObject({ values: [], garbage: [{ tooLarge: false }] });
  },
);

test("MessageBuffer keeps only the first and last 1024 bytes of a message that exceeds the limit", async () => {
  const text = Array.from({ length: 1000 }, (_, index) => index).join(",");
  await fc.assert(
    fc.property(fc.nat(50), fc.boolean(), chunkSizes, (margin, hasTinyLimit, sizes) => {
      // The limit is either far below the 1024 bytes that are kept, or just below the message's length.
      const buffer = new MessageBuffer(hasTinyLimit ? margin : text.length - 1 - margin);
      pushInChunks({ push: (chunk) => buffer.add(chunk) }, text, sizes);
      expect(String(buffer.finish().bytes)).toBe(text.slice(0, 1024) + text.slice(-1024));
    }),
  );
});
