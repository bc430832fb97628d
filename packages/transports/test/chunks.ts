// Helpers and fast-check generators for testing the readers that split a byte stream into messages.
import * as fc from "fast-check";

/** Generates chunk sizes for `pushInChunks`. Tiny chunks split headers and multi-byte characters. */
export const chunkSizes = fc.array(
  fc.oneof(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 1, max: 5000 })),
  {
    minLength: 1,
  },
);

/** Pushes `text` to `reader` in chunks. Their lengths in bytes cycle through `sizes`. */
export function pushInChunks(reader, text, sizes) {
  const bytes = Buffer.from(text);
  for (let at = 0, index = 0; at < bytes.length; index++) {
    const size = sizes[index % sizes.length];
    reader.push(bytes.subarray(at, at + size));
    at += size;
  }
}

/** Puts a `Content-Length` header in front of a message. */
export const frame = (body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;

/** Generates text that could confuse a reader: JSON punctuation, headers, and replies to other calls. */
export const trickyText = fc
  .array(
    fc.oneof(
      fc.constantFrom(...'{}[]"\\\né😀', "\r\n", "hello", "Content-", "content-length: ", '"id":'),
      fc.nat(300).map((length) => `Content-Length: ${length}\r\n\r\n`),
      fc.constantFrom(frame('{"id":1,"result":{}}'), '{"id":null,"error":{"code":-32700}}\n'),
    ),
  )
  .map((parts) => parts.join(""));

/** Generates JSON values, some of which have `trickyText` in their keys and strings. */
export const trickyValue = fc.oneof(
  fc.jsonValue({ maxDepth: 3 }),
  fc.dictionary(trickyText, fc.array(trickyText, { maxLength: 2 }), { maxKeys: 2 }),
);
