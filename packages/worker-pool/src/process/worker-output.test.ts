import * as fc from "fast-check";
import { expect, test } from "vitest";
import { recordEvents } from "../../test/record-events.ts";
import { WorkerOutput } from "./worker-output.ts";

const WORKER_ID = 7;

function createOutput() {
  const { events, lines, emit } = recordEvents();
  return { events, output: new WorkerOutput(emit, WORKER_ID), emittedLines: lines };
}

test("emits whole lines, however the output is split into chunks", async () => {
  // The characters take one, two and four bytes, so a chunk can end inside a character.
  const line = fc.stringMatching(/^[a-zé😀 ]{1,40}$/u);
  await fc.assert(
    fc.property(
      fc.array(line),
      fc.constantFrom("\n", "\r\n"),
      fc.integer({ min: 1, max: 50 }),
      (lines, lineEnding, chunkBytes) => {
        const { output, emittedLines } = createOutput();
        const bytes = Buffer.from(lines.join(lineEnding));
        for (let at = 0; at < bytes.length; at += chunkBytes)
          output.write("stdout", bytes.subarray(at, at + chunkBytes));
        output.flush();
        expect(emittedLines()).toEqual(lines);
      },
    ),
  );
});

test("emits a line only once it is complete, with its worker, its stream and the current request", () => {
  const { output, events } = createOutput();
  output.request = { requestId: "abc" };
  output.write("stdout", Buffer.from("unfinished"));
  output.write("stderr", Buffer.from("oops\n"));
  expect(events).toEqual([
    { type: "output", worker: WORKER_ID, request: { requestId: "abc" }, stream: "stderr", line: "oops" },
  ]);
});

test("splits a line of over 8192 bytes at character boundaries, without losing any of it", () => {
  const { output, emittedLines } = createOutput();
  const text = "€".repeat(10_000);
  output.write("stdout", Buffer.from(`${text}\n`));
  expect(emittedLines().join("")).toBe(text);
  expect(Math.max(...emittedLines().map((line) => Buffer.byteLength(line)))).toBeLessThanOrEqual(8192);
});

test("drops and counts output beyond the rate limit, but still includes the last lines in a failure event", () => {
  const { output, events } = createOutput();
  output.write("stderr", Buffer.from(`${"x\n".repeat(2_000_000)}MemoryError\n`));
  output.reportFailure("call", "it crashed");
  const [dropped, failure] = events.slice(-2);
  // Every byte was either dropped or emitted. Each event before the last two is one line, "x\n".
  const emittedBytes = "x\n".length * (events.length - 2);
  expect(dropped.bytes + emittedBytes).toBe("x\n".length * 2_000_000 + "MemoryError\n".length);
  // The rate limit allows a burst of about 32,500 such lines.
  expect(events.length).toBeLessThan(50_000);
  expect(failure).toMatchObject({ type: "failure", message: "it crashed" });
  expect(failure.lastOutput.at(-1)).toBe("MemoryError");
});
