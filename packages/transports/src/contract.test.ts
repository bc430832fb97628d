// The behaviour that every transport must have. A "link" is the connection to one process of the function. A
// "variant" is a transport with a particular framing or with TLS, such as "tcp with headers" or "https".
// `callPreview` sends some JSON text, and by default the fake function replies with the same text.
import { json } from "@shimmy/protocol/internal";
import { describe, expect, test } from "vitest";
import { callPreview, connectToFakeFunction, echo, replyTo, VARIANTS } from "../test/fake-function.ts";
import { transportNames } from "./index.ts";

const jsonStringOf = (length) => `"${"x".repeat(length)}"`;

test("the contract is tested on every transport", () => {
  expect(VARIANTS.map((variant) => variant.split(" ")[0])).toEqual(
    expect.arrayContaining([...transportNames]),
  );
});

describe.each(VARIANTS)("%s", (variant) => {
  test("a ready link sends each call once, as JSON-RPC with one params object", async () => {
    const { link, calls } = await connectToFakeFunction(variant);
    expect(link.broken).toBe(false);
    const reply = await link.call("preview", json`{"response":2.0}`);
    expect(calls.map(({ text }) => text)).toEqual([
      `{"jsonrpc":"2.0","id":${reply.id},"method":"preview","params":[{"response":2.0}]}`,
    ]);
  });

  test("sends and receives values unchanged, including a 4 MB string and 200 levels of nesting", async () => {
    const { link } = await connectToFakeFunction(variant);
    const values = [
      // Parsing and serialising this in JavaScript would change the key order and both numbers.
      '{"2":2.0,"1":9007199254740993,"__proto__":"é😀\\n\\\\"}',
      // A string that contains what looks like the end of a message and the start of another.
      '"}]\\"Content-Length: 2\\r\\n\\r\\n{}"',
      `"${"é😀base64".repeat(350_000)}"`,
      `${'{"edges":['.repeat(100)}${"]}".repeat(100)}`,
    ];
    // The test asserts a boolean, because a failure would otherwise print a diff of several megabytes.
    for (const value of values)
      expect((await callPreview(link, value)) === value, value.slice(0, 20)).toBe(true);
  });

  test("call ids are positive integers below 2^31, and are not sequential", async () => {
    const { link, calls } = await connectToFakeFunction(variant);
    for (let count = 0; count < 10; count++) await callPreview(link);
    const ids = calls.map(({ id }) => id);
    expect(ids.filter((id) => Number.isInteger(id) && id > 0 && id < 2 ** 31)).toHaveLength(10);
    // A counter would make every step between ids the same. For the first id, `at(-1)` makes the last id
    // count as the previous one.
    expect(new Set(ids.map((id, index) => id - ids.at(index - 1))).size).toBe(10);
  });

  test("accepts a reply that is a copy of the call with a result added", async () => {
    const { link } = await connectToFakeFunction(variant, ({ text, send }) =>
      send(JSON.stringify({ ...JSON.parse(text), result: { preview: 2 } })),
    );
    expect(await callPreview(link)).toBe("2");
  });

  test.each([
    ["an error", '"error":{"code":-32000,"message":"no"}', { code: "FUNCTION_ERROR", message: "no" }],
    ["NaN", '"result":{"preview":NaN}', { code: "INVALID_RESULT", message: expect.stringContaining("NaN") }],
  ])("a reply with %s fails the call, and the next call succeeds", async (_, field, error) => {
    const { link } = await connectToFakeFunction(variant, (call, index) =>
      index === 0 ? call.send(`{"id":${call.id},${field}}`) : echo(call),
    );
    await expect(callPreview(link)).rejects.toMatchObject(error);
    expect(await callPreview(link, "2")).toBe("2");
  });

  test.each([
    ["one byte over the limit", (id) => replyTo(id, jsonStringOf(10_001 - replyTo(id, '""').length))],
    [
      "far over the limit, with its id last",
      (id) => `{"jsonrpc":"2.0","result":{"preview":${jsonStringOf(500_000)}},"id":${id}}`,
    ],
  ])("accepts a reply at the size limit, and rejects a reply %s", async (_, oversizedReply) => {
    // 2 ** 30 has ten digits, as every call id does, so the reply that echoes `fits` is exactly 10,000 bytes.
    const fits = jsonStringOf(10_000 - replyTo(2 ** 30, '""').length);
    const handleCall = (call, index) => (index === 0 ? echo(call) : call.send(oversizedReply(call.id)));
    const { link } = await connectToFakeFunction(variant, handleCall, { maxReplyBytes: 10_000 });
    expect(await callPreview(link, fits)).toBe(fits);
    await expect(callPreview(link)).rejects.toMatchObject({
      code: "INVALID_RESULT",
      message: expect.stringContaining("too large: the limit is 10000 bytes"),
    });
  });

  // Each name is a method of the fake function's `call` object; see test/servers.ts.
  test.each(["disconnect", "disconnectMidReply"])(
    "a call fails, and is not resent, if the function closes the connection (%s)",
    async (control) => {
      const { link, calls } = await connectToFakeFunction(variant, (call) => call[control]());
      await expect(callPreview(link)).rejects.toMatchObject({ name: "LinkError", kind: "hung-up" });
      expect(calls).toHaveLength(1);
    },
  );

  test("closing the link rejects a pending call, which is not resent", async () => {
    const { link, calls } = await connectToFakeFunction(variant, (call, index) =>
      index === 0 ? echo(call) : link.close(),
    );
    await callPreview(link);
    await expect(callPreview(link)).rejects.toMatchObject({ kind: "hung-up" });
    expect(calls).toHaveLength(2);
  });

  test("closing a link twice is safe, and a closed link sends nothing", async () => {
    const { link, calls } = await connectToFakeFunction(variant);
    link.close();
    link.close();
    expect(link.broken).toBe(true);
    await expect(callPreview(link)).rejects.toMatchObject({ kind: "not-sent" });
    expect(calls).toEqual([]);
  });
});

test.each(["stdio with lines", "ipc", "tcp"])(
  "%s escapes the Unicode line separators U+2028, U+2029 and U+0085 in a call",
  async (variant) => {
    const { link, calls } = await connectToFakeFunction(variant);
    // The padding tests the separate code path for large messages. The characters "é", "©" and "…" must not
    // be escaped, although each shares UTF-8 bytes with U+2029.
    for (const padding of ["", "x".repeat(100_000)]) {
      expect(await callPreview(link, `"\u2028é\u2029…\u0085©${padding}"`)).toBe(
        `"\\u2028é\\u2029…\\u0085©${padding}"`,
      );
    }
    expect(calls).toHaveLength(2);
  },
);
