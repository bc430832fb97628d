import { once } from "node:events";
import { PassThrough, Writable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { Sink } from "./sink.ts";

const MiB = 2 ** 20;

test("the lines of one turn leave in order, in one write", async () => {
  const stream = new PassThrough();
  const sink = new Sink(stream, vi.fn());
  for (const line of ["a\n", "é\n"]) sink.write(line);
  expect(String(await once(stream, "data"))).toBe("a\né\n");
});

test.each([
  ["x", 1],
  ["x", 100],
  ["鍵", 100],
])(
  "with a slow reader, lines of %s, %i a turn, are bounded, and the lost ones counted",
  async (text, perTurn) => {
    const stream = new PassThrough();
    const onDropped = vi.fn();
    const sink = new Sink(stream, onDropped);
    const line = `${text.repeat(MiB / 2)}\n`;
    for (let count = 1; count <= 100; count++) {
      sink.write(line);
      if (count % perTurn === 0) await nextTurn();
    }
    expect(stream.writableLength).toBeLessThanOrEqual(18 * MiB);

    let bytes = 0;
    await once(
      stream.on("data", (chunk) => (bytes += chunk.length)),
      "drain",
    );
    await sink.flush();
    expect(onDropped.mock.calls).toEqual([[100 - bytes / Buffer.byteLength(line)]]);
    sink.write("later\n");
    expect(String(await once(stream, "data"))).toBe("later\n");
  },
);

test("a flush gives up on a reader that takes nothing", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const sink = new Sink(new Writable({ write() {} }), vi.fn());
  sink.write("a\n");
  const flushed = sink.flush();
  vi.runAllTimers();
  await expect(flushed).resolves.toBeUndefined();
});

test("a reader that has gone is no error", async () => {
  const sink = new Sink(new Writable({ write: (_, __, done) => done(new Error("EPIPE")) }), vi.fn());
  for (const line of ["a\n", "b\n"]) {
    sink.write(line);
    await expect(sink.flush()).resolves.toBeUndefined();
  }
});
