import { json } from "@shimmy/protocol/internal";
import { describe, expect, test } from "vitest";
import { echo, preview, readyPeer, replyTo, VARIANTS } from "../test/peers.ts";
import { transportNames } from "./index.ts";

const stringOf = (length) => `"${"x".repeat(length)}"`;

test("the contract is tested on every transport", () => {
  expect(VARIANTS.map((variant) => variant.split(" ")[0])).toEqual(
    expect.arrayContaining([...transportNames]),
  );
});

describe.each(VARIANTS)("%s", (variant) => {
  test("a ready link sends each call once, as JSON-RPC with one params object", async () => {
    const { link, calls } = await readyPeer(variant);
    expect(link.broken).toBe(false);
    const reply = await link.call("preview", json`{"response":2.0}`);
    expect(calls.map(({ text }) => text)).toEqual([
      `{"jsonrpc":"2.0","id":${reply.id},"method":"preview","params":[{"response":2.0}]}`,
    ]);
  });

  test("exact values, 4 MB and a graph nested 100 deep make the round trip", async () => {
    const { link } = await readyPeer(variant);
    const values = [
      '{"2":2.0,"1":9007199254740993,"__proto__":"é😀\\n\\\\"}',
      '"}]\\"Content-Length: 2\\r\\n\\r\\n{}"',
      `"${"é😀base64".repeat(350_000)}"`,
      `${'{"edges":['.repeat(100)}${"]}".repeat(100)}`,
    ];
    // Compared as a boolean, since a diff of megabytes would drown the report.
    for (const value of values) expect((await preview(link, value)) === value, value.slice(0, 20)).toBe(true);
  });

  test("ids are positive integers below 2^31, with no pattern", async () => {
    const { link, calls } = await readyPeer(variant);
    for (let count = 0; count < 10; count++) await preview(link);
    const ids = calls.map(({ id }) => id);
    expect(ids.filter((id) => Number.isInteger(id) && id > 0 && id < 2 ** 31)).toHaveLength(10);
    expect(new Set(ids.map((id, index) => id - ids.at(index - 1))).size).toBe(10);
  });

  test("a reply that repeats the call's own fields is still its reply", async () => {
    const { link } = await readyPeer(variant, ({ text, send }) =>
      send(JSON.stringify({ ...JSON.parse(text), result: { preview: 2 } })),
    );
    expect(await preview(link)).toBe("2");
  });

  test.each([
    ["an error", '"error":{"code":-32000,"message":"no"}', { code: "FUNCTION_ERROR", message: "no" }],
    ["NaN", '"result":{"preview":NaN}', { code: "INVALID_RESULT", message: expect.stringContaining("NaN") }],
  ])("a reply with %s fails that call alone", async (_, member, error) => {
    const { link } = await readyPeer(variant, (call, index) =>
      index === 0 ? call.send(`{"id":${call.id},${member}}`) : echo(call),
    );
    await expect(preview(link)).rejects.toMatchObject(error);
    expect(await preview(link, "2")).toBe("2");
  });

  test.each([
    ["by one byte", (id) => replyTo(id, stringOf(10_001 - replyTo(id, '""').length))],
    [
      "by far, with its id last",
      (id) => `{"jsonrpc":"2.0","result":{"preview":${stringOf(500_000)}},"id":${id}}`,
    ],
  ])("a reply at the size limit passes, and one past it %s fails", async (_, tooLarge) => {
    const fits = stringOf(10_000 - replyTo(2 ** 30, '""').length);
    const answer = (call, index) => (index === 0 ? echo(call) : call.send(tooLarge(call.id)));
    const { link } = await readyPeer(variant, answer, { maxReplyBytes: 10_000 });
    expect(await preview(link, fits)).toBe(fits);
    await expect(preview(link)).rejects.toMatchObject({
      code: "INVALID_RESULT",
      message: expect.stringContaining("too large: the limit is 10000 bytes"),
    });
  });

  test.each(["hangUp", "breakOff"])("%s during a call fails it, and it is not sent again", async (way) => {
    const { link, calls } = await readyPeer(variant, (call) => call[way]());
    await expect(preview(link)).rejects.toMatchObject({ name: "LinkError", kind: "hung-up" });
    expect(calls).toHaveLength(1);
  });

  test("closing fails a pending call, which is not sent again", async () => {
    const { link, calls } = await readyPeer(variant, (call, index) =>
      index === 0 ? echo(call) : link.close(),
    );
    await preview(link);
    await expect(preview(link)).rejects.toMatchObject({ kind: "hung-up" });
    expect(calls).toHaveLength(2);
  });

  test("closing twice is safe, and a closed link sends nothing", async () => {
    const { link, calls } = await readyPeer(variant);
    link.close();
    link.close();
    expect(link.broken).toBe(true);
    await expect(preview(link)).rejects.toMatchObject({ kind: "not-sent" });
    expect(calls).toEqual([]);
  });
});

test.each(["stdio with lines", "ipc", "tcp"])(
  "%s escapes the characters at which readers end a line",
  async (variant) => {
    const { link, calls } = await readyPeer(variant);
    for (const padding of ["", "x".repeat(100_000)]) {
      expect(await preview(link, `"\u2028é\u2029…\u0085©${padding}"`)).toBe(
        `"\\u2028é\\u2029…\\u0085©${padding}"`,
      );
    }
    expect(calls).toHaveLength(2);
  },
);
