import * as fc from "fast-check";

/** The sizes in which a stream arrives, used in a cycle. */
export const chunkSizes = fc.array(
  fc.oneof(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 1, max: 5000 })),
  {
    minLength: 1,
  },
);

export function feed(reader, text, sizes) {
  const bytes = Buffer.from(text);
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const size = sizes[turn % sizes.length];
    reader.push(bytes.subarray(at, at + size));
    at += size;
  }
}

export const frame = (body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;

/** Text that is made to confuse a reader. */
export const trickyText = fc
  .array(
    fc.oneof(
      fc.constantFrom(...'{}[]"\\\né😀', "\r\n", "hello", "Content-", "content-length: ", '"id":'),
      fc.nat(300).map((length) => `Content-Length: ${length}\r\n\r\n`),
      fc.constantFrom(frame('{"id":1,"result":{}}'), '{"id":null,"error":{"code":-32700}}\n'),
    ),
  )
  .map((parts) => parts.join(""));

export const trickyValue = fc.oneof(
  fc.jsonValue({ maxDepth: 3 }),
  fc.dictionary(trickyText, fc.array(trickyText, { maxLength: 2 }), { maxKeys: 2 }),
);
