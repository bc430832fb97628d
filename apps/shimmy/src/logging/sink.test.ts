import { once } from "node:events";
import { PassThrough, Writable } from "node:stream";
import { expect, onTestFinished, test, vi } from "vitest";
import { Sink } from "./sink.ts";

const MiB = 2 ** 20;

function holdTimers() {
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
}

test("the lines of one turn leave in order, in one write", async () => {
  const stream = new PassThrough();
  const sink = new Sink(stream, String, vi.fn());
  for (const line of ["a", "é"]) sink.write(line);
  expect(String(await once(stream, "data"))).toBe("a\né\n");
});

test.each([
  ["x", 1],
  ["x", 100],
  ["鍵", 100],
])(
  "with a slow reader, lines of %s, %i at a time, are bounded, and the lost ones counted",
  async (text, perBatch) => {
    holdTimers();
    const stream = new PassThrough();
    const onDropped = vi.fn();
    const sink = new Sink(stream, String, onDropped);
    const line = text.repeat(MiB / 2);
    for (let count = 1; count <= 100; count++) {
      sink.write(line);
      if (count % perBatch === 0) vi.runOnlyPendingTimers();
    }
    expect(stream.writableLength).toBeLessThanOrEqual(18 * MiB);

    let bytes = 0;
    await once(
      stream.on("data", (chunk) => (bytes += chunk.length)),
      "drain",
    );
    await sink.flush();
    expect(onDropped.mock.calls).toEqual([[100 - bytes / Buffer.byteLength(`${line}\n`)]]);
    const later = once(stream, "data");
    sink.write("later");
    vi.runOnlyPendingTimers();
    expect(String(await later)).toBe("later\n");
  },
);

test("a flush gives up on a reader that takes nothing", async () => {
  holdTimers();
  const sink = new Sink(new Writable({ write() {} }), String, vi.fn());
  sink.write("a");
  const flushed = sink.flush();
  vi.runAllTimers();
  await expect(flushed).resolves.toBeUndefined();
});

test("a reader that has gone is no error", async () => {
  const sink = new Sink(new Writable({ write: (_, __, done) => done(new Error("EPIPE")) }), String, vi.fn());
  for (const line of ["a", "b"]) {
    sink.write(line);
    await expect(sink.flush()).resolves.toBeUndefined();
  }
});
