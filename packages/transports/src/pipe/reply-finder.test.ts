// An evaluation function writes its reply to stdout, among anything else that it prints. A finder must pick
// out the reply and log the rest. A reply is a frame, which has a `Content-Length` header, or a line. The
// framing "either" means that the finder does not know yet which of the two the function uses.
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { chunkSizes, frame, pushInChunks, trickyText, trickyValue } from "../../test/chunks.ts";
import { createReplyFinder } from "./reply-finder.ts";

/** The id of the call whose reply is being looked for. Some tests write it as `1.23456789E9`. */
const id = 1234567890;
// The student's response contains `result` and `error`, which are the keys that usually mark a reply.
const REQUEST = { jsonrpc: "2.0", id, method: "eval", params: [{ response: { result: '"error":' } }] };
/** Outputs that have the id or a similar number, but are not the reply. Most are echoes of the request. */
const NON_REPLIES = [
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

/** Generates the text of a reply, with the id before or after the result. */
const replyText = fc
  .tuple(trickyValue, fc.boolean())
  .map(([result, idFirst]) => JSON.stringify(idFirst ? { id, result } : { result, id }));

/**
 * Feeds `text` to a finder in chunks of the given `sizes`. In the result, `foundBeforeFlush` has the replies
 * that were reported as soon as they arrived. `found` also has those that were held back until `flush`.
 * `usesEnvelopeKey` says whether earlier replies contained the key `jsonrpc`.
 */
function find(framing, text, sizes, maxBytes = 1e6, options = { usesEnvelopeKey: false }) {
  const found = [];
  const logged = [];
  const onReply = ({ bytes, tooLarge }, replyFraming) =>
    found.push({ text: tooLarge ? "too large" : `${bytes}`, replyFraming });
  const finder = createReplyFinder({
    id,
    framing,
    envelopeKey: "jsonrpc",
    ...options,
    maxBytes,
    onReply,
    onStray: (bytes) => logged.push(bytes),
  });
  pushInChunks(finder, text, sizes);
  const foundBeforeFlush = [...found];
  finder.flush();
  return { found, foundBeforeFlush, log: String(Buffer.concat(logged)) };
}

describe.each([
  ["header", "header", frame],
  ["either", "header", frame],
  ["line", "line", (body) => `${body}\n`],
  ["either", "line", (body) => `${body}\n`],
])("looking for %s framing, a reply in %s framing", (framing, replyFraming, addFraming) => {
  // While the framing is unknown, a line is held back in case a frame follows.
  const needsFlush = framing !== replyFraming && replyFraming === "line";
  const foundIn = (...args) => find(framing, ...args)[needsFlush ? "found" : "foundBeforeFlush"];
  // If the printed text ended in a header with the reply's exact length, the line would be a valid frame. The
  // added ">" separates any such header from the reply.
  const printedBefore = needsFlush ? trickyText.map((text) => `${text}>`) : trickyText;

  test("is found exactly once, whatever is printed around it and whatever the chunk sizes", async () => {
    await fc.assert(
      fc.property(printedBefore, replyText, trickyText, chunkSizes, (before, text, after, sizes) => {
        expect(foundIn(before + addFraming(text) + after, sizes)).toEqual([{ text, replyFraming }]);
      }),
      { numRuns: 1000 },
    );
  });

  test("is not logged, and everything printed around it is", async () => {
    // `fc.string()` has no line breaks, so it cannot contain a header that would turn the line into a frame.
    const printed = needsFlush ? fc.string() : trickyText;
    await fc.assert(
      fc.property(printed, replyText, printed, chunkSizes, (before, text, after, sizes) => {
        expect(find(framing, before + addFraming(text) + after, sizes).log).toBe(before + after);
      }),
    );
  });

  test.each(NON_REPLIES)("is not confused with the earlier output %j", async (output) => {
    await fc.assert(
      fc.property(replyText, chunkSizes, (text, sizes) => {
        const stream = `got ${output}\n${frame(output)}\n${output}${addFraming(text)}`;
        expect(foundIn(stream, sizes)).toEqual([{ text, replyFraming }]);
      }),
      { numRuns: 20 },
    );
  });

  test("is accepted at the size limit, and is reported as too large above it", async () => {
    await fc.assert(
      fc.property(fc.nat(4000), fc.boolean(), chunkSizes, (length, idFirst, sizes) => {
        const result = "x".repeat(length);
        const text = JSON.stringify(idFirst ? { id, result } : { result, id });
        expect(foundIn(addFraming(text), sizes, text.length)).toEqual([{ text, replyFraming }]);
        for (const limit of [text.length - 1, 10]) {
          expect(foundIn(addFraming(text), sizes, limit)).toEqual([{ text: "too large", replyFraming }]);
        }
      }),
      { numRuns: 100 },
    );
  });

  // Some of these replies are only unusual, and others are malformed. A malformed reply must be found too, so
  // that the call fails at once instead of timing out. Two replies end in what could be the start of a
  // header: "Content-Length: ", and the final "c" of "a topic", which could begin "content-length".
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
  ])("is found if its text is %s", (text) => {
    for (const size of [1, 7, 1000]) {
      const { found, foundBeforeFlush } = find(framing, addFraming(text), [size]);
      // While the framing is unknown, a malformed frame is held back just as a line is.
      const replies = framing === "either" ? found : foundBeforeFlush;
      expect(replies.map((each) => [each.text.trim(), each.replyFraming])).toEqual([
        [text.trim(), replyFraming],
      ]);
    }
  });
});

test.each([
  "content-length:N\n\n",
  "Content-Length: N\r\r\n\r\r\n",
  "Content-Length: N\r\nContent-Type: application/vscode-jsonrpc; charset=utf-8\r\n\r\n",
  "Content-Type: application/json\r\nContent-Length: N\r\n\r\n",
])("recognises the header %j, where N is the length", (header) => {
  const text = `{\n"id":${id},\n"result":"é"}`;
  for (const size of [1, 1000]) {
    const stream = header.replace("N", `${Buffer.byteLength(text)}`) + text;
    expect(find("header", stream, [size]).foundBeforeFlush).toEqual([{ text, replyFraming: "header" }]);
  }
});

test("with header framing, a line that has the call's id but no header is logged", () => {
  const line = `{"id":${id},"result":1}\n`;
  expect(find("header", line, [5])).toMatchObject({ found: [], log: line });
});

test("while the framing is unknown, a frame is preferred to an earlier line, which is logged", () => {
  const text = `{"id":${id},"result":1}`;
  expect(find("either", `${text}\n${frame(text)}`, [5])).toMatchObject({
    found: [{ text, replyFraming: "header" }],
    log: `${text}\n`,
  });
});

// `usesEnvelopeKey` says whether the function's earlier replies had the key `jsonrpc`. It is undefined before
// the first reply.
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
  ])("logs the line %s, and finds the reply after it", (line) => {
    for (const size of [1, 1000]) {
      const { found, log } = find(framing, `${line}\n${text}\n`, [size], 1e6, { usesEnvelopeKey });
      expect({ found, log: log.trim() }).toEqual({ found: [{ text, replyFraming: "line" }], log: line });
    }
  });
});
