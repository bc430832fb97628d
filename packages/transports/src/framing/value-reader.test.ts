import * as fc from "fast-check";
import { expect, test } from "vitest";
import { chunkSizes, feed, trickyValue } from "../../test/chunks.ts";
import { MessageBuffer } from "./message-buffer.ts";
import { ValueReader } from "./value-reader.ts";

function read(text, sizes, maxBytes = 1e6) {
  const values = [];
  const garbage = [];
  const onValue = ({ bytes }) => values.push(String(bytes));
  const reader = new ValueReader(maxBytes, onValue, (message) => garbage.push(message));
  // The connection is dropped at the first garbage.
  feed({ push: (chunk) => garbage.length === 0 && reader.push(chunk) }, text, sizes);
  return { values, garbage, isMidMessage: reader.isMidMessage };
}

const valueText = fc
  .tuple(trickyValue, fc.nat(2))
  .map(([result, indent]) => JSON.stringify({ result }, null, indent));

test("values come out whole in any chunks, over many lines or with no newline at all", async () => {
  const gap = fc.constantFrom("", "\n", "\r\n", " \n\n");
  await fc.assert(
    fc.property(fc.array(valueText, { maxLength: 4 }), gap, chunkSizes, (values, between, sizes) => {
      expect(read(values.join(between), sizes)).toEqual({ values, garbage: [], isMidMessage: false });
    }),
  );
});

test("a value that lacks its end is never passed on", async () => {
  await fc.assert(
    fc.property(valueText, fc.nat(), chunkSizes, (text, cut, sizes) => {
      const start = text.slice(0, 1 + (cut % (text.length - 1)));
      expect(read(start, sizes)).toEqual({ values: [], garbage: [], isMidMessage: true });
    }),
  );
});

test("a value is too large exactly when it is past the limit, even if it never ends", async () => {
  await fc.assert(
    fc.property(valueText, chunkSizes, (text, sizes) => {
      const length = Buffer.byteLength(text);
      const refused = { values: [], garbage: [{ tooLarge: true }] };
      expect(read(`${text}\n`, sizes, length).values).toEqual([text]);
      expect(read(text, sizes, length - 1)).toMatchObject(refused);
      expect(read(`[${text}`, sizes, length)).toMatchObject(refused);
    }),
  );
});

test.each(["Traceback", "null\n", '{"a":"no closing quote}\n'])("%j is garbage at once", (text) => {
  expect(read(text, [3])).toMatchObject({ values: [], garbage: [{ tooLarge: false }] });
});

test("of a message past the limit, the first and last kilobyte are kept and no more", async () => {
  const text = Array.from({ length: 1000 }, (_, index) => index).join(",");
  await fc.assert(
    fc.property(fc.nat(50), fc.boolean(), chunkSizes, (margin, tiny, sizes) => {
      const collector = new MessageBuffer(tiny ? margin : text.length - 1 - margin);
      feed({ push: (chunk) => collector.add(chunk) }, text, sizes);
      expect(String(collector.finish().bytes)).toBe(text.slice(0, 1024) + text.slice(-1024));
    }),
  );
});
