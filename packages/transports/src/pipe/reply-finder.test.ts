import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { chunkSizes, feed, frame, trickyText, trickyValue } from "../../test/chunks.ts";
import { findReply } from "./reply-finder.ts";

const id = 1234567890;
const REQUEST = { jsonrpc: "2.0", id, method: "eval", params: [{ response: { result: '"error":' } }] };
const ECHOES = [
  JSON.stringify(REQUEST),
  JSON.stringify(REQUEST, null, 2),
  JSON.stringify({ level: "debug", request: REQUEST, result: null }),
  `{'jsonrpc': '2.0', 'id': ${id}, 'method': 'eval', 'params': [{}]}`,
  `{"id": ${id}, "jsonrpc": "2.0", "method": "eval", "params": [{}]}`,
  `{"$id":${id},"command":"eval","response":1,"answer":1,"params":{}}`,
  `{"$id": ${id}, "command": "healthcheck"}`,
  '{"jsonrpc":"2.0","id":1.23456789E9,"method":"eval","params":[{}]}',
  `{"jsonrpc":"2.0","method":"progress","params":{"id":${id},"result":1}}`,
  '{"id":1.23456789E8,"result":1}',
];

const reply = fc
  .tuple(trickyValue, fc.boolean())
  .map(([result, idFirst]) => JSON.stringify(idFirst ? { id, result } : { result, id }));

/** `early` is what was found with no flush, which is when a framing that is known must find it. */
function find(framing, text, sizes, maxBytes = 1e6, known = { usesEnvelopeKey: false }) {
  const found = [];
  const stray = [];
  const onReply = ({ bytes, tooLarge }, as) => found.push({ text: tooLarge ? "too large" : `${bytes}`, as });
  const finder = findReply({
    id,
    framing,
    envelopeKey: "jsonrpc",
    ...known,
    maxBytes,
    onReply,
    onStray: (bytes) => stray.push(bytes),
  });
  feed(finder, text, sizes);
  const early = [...found];
  finder.flush();
  return { found, early, log: String(Buffer.concat(stray)) };
}

describe.each([
  ["header", "header", frame],
  ["either", "header", frame],
  ["line", "line", (body) => `${body}\n`],
  ["either", "line", (body) => `${body}\n`],
])("looking for %s framing, a reply in %s framing", (framing, as, wrap) => {
  const waits = framing !== as && as === "line";
  const foundIn = (...stream) => find(framing, ...stream)[waits ? "found" : "early"];
  // A printed header just before the reply, with its very length, would make a frame of it.
  const printedBefore = waits ? trickyText.map((text) => `${text}>`) : trickyText;

  test("is found once, amid any printed text and in any chunks", async () => {
    await fc.assert(
      fc.property(printedBefore, reply, trickyText, chunkSizes, (before, text, after, sizes) => {
        expect(foundIn(before + wrap(text) + after, sizes)).toEqual([{ text, as }]);
      }),
      { numRuns: 1000 },
    );
  });

  test("is all that is missing from the log", async () => {
    const printed = waits ? fc.string() : trickyText;
    await fc.assert(
      fc.property(printed, reply, printed, chunkSizes, (before, text, after, sizes) => {
        expect(find(framing, before + wrap(text) + after, sizes).log).toBe(before + after);
      }),
    );
  });

  test.each(ECHOES)("is not confused with the echo %j", async (echo) => {
    await fc.assert(
      fc.property(reply, chunkSizes, (text, sizes) => {
        const stream = `got ${echo}\n${frame(echo)}\n${echo}${wrap(text)}`;
        expect(foundIn(stream, sizes)).toEqual([{ text, as }]);
      }),
      { numRuns: 20 },
    );
  });

  test("is too large exactly when it is past the limit", async () => {
    await fc.assert(
      fc.property(fc.nat(4000), fc.boolean(), chunkSizes, (length, idFirst, sizes) => {
        const result = "x".repeat(length);
        const text = JSON.stringify(idFirst ? { id, result } : { result, id });
        expect(foundIn(wrap(text), sizes, text.length)).toEqual([{ text, as }]);
        for (const limit of [text.length - 1, 10]) {
          expect(foundIn(wrap(text), sizes, limit)).toEqual([{ text: "too large", as }]);
        }
      }),
      { numRuns: 100 },
    );
  });

  test.each([
    `{"id":${id},"result":NaN}`,
    `{"id":${id},"result":{"a":1`,
    `{"id":${id},"result":"a topic`,
    `{"id":${id},"result":"Content-Length: `,
    `{"result":{"id":${id}},"id":${id}}`,
    `{"id":"${id}","result":1}`,
    `{"jsonrpc":"2.0","id":${id}}`,
    `{"id":${id},"error":{"message":"x"},"trace":[]}`,
    `{"id":${id}.0,"result":1}`,
    '{"id":1.23456789E9,"result":1}',
    '{"result":1,"id":1.234567890e+09}',
  ])("may be %s", (text) => {
    for (const size of [1, 7, 1000]) {
      const { found, early } = find(framing, wrap(text), [size]);
      const replies = framing === "either" ? found : early;
      expect(replies.map((each) => [each.text.trim(), each.as])).toEqual([[text.trim(), as]]);
    }
  });
});

test.each([
  "content-length:N\n\n",
  "Content-Length: N\r\r\n\r\r\n",
  "Content-Length: N\r\nContent-Type: application/vscode-jsonrpc; charset=utf-8\r\n\r\n",
  "Content-Type: application/json\r\nContent-Length: N\r\n\r\n",
])("%j is a header", (header) => {
  const text = `{\n"id":${id},\n"result":"é"}`;
  for (const size of [1, 1000]) {
    const stream = header.replace("N", `${Buffer.byteLength(text)}`) + text;
    expect(find("header", stream, [size]).early).toEqual([{ text, as: "header" }]);
  }
});

test("where frames are expected, a line with the id is only log output", () => {
  const line = `{"id":${id},"result":1}\n`;
  expect(find("header", line, [5])).toMatchObject({ found: [], log: line });
});

test("while the framing is unknown, a frame beats a line printed before it, which is log output", () => {
  const text = `{"id":${id},"result":1}`;
  expect(find("either", `${text}\n${frame(text)}`, [5])).toMatchObject({
    found: [{ text, as: "header" }],
    log: `${text}\n`,
  });
});

describe.each([
  ["line", true],
  ["line", undefined],
  ["either", undefined],
])("looking for %s framing, where usesEnvelopeKey is %s", (framing, usesEnvelopeKey) => {
  const text = `{"id":${id},"result":{"is_correct":false},"jsonrpc":"2.0"}`;

  test.each([
    `{"level":"info","id":${id},"msg":"start"}`,
    `INFO {"jsonrpc":"2.0","id":${id},"msg":"start","error":null}`,
    `{"level":"info","id":${id},"result":{"is_correct":true}}`,
    `{"level":"info","call":{"jsonrpc":"2.0","id":${id},"result":{"is_correct":true}}}`,
    `{"id":${id},"error":"retrying","about":{"jsonrpc":"2.0"},"words":["a","jsonrpc"]}`,
    `{"id":${id},"loss":NaN}`,
  ])("%s is log output", (line) => {
    for (const size of [1, 1000]) {
      const { found, log } = find(framing, `${line}\n${text}\n`, [size], 1e6, { usesEnvelopeKey });
      expect({ found, log: log.trim() }).toEqual({ found: [{ text, as: "line" }], log: line });
    }
  });
});
