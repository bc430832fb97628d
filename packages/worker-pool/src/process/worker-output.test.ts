import * as fc from "fast-check";
import { expect, test } from "vitest";
import { recordEvents } from "../../test/record-events.ts";
import { WorkerOutput } from "./worker-output.ts";

function createOutput() {
  const { events, lines, emit } = recordEvents();
  return { events, output: new WorkerOutput(emit, 7), messages: lines };
}

test("lines come out whole, however the bytes are cut", async () => {
  const line = fc.stringMatching(/^[a-zé😀 ]{1,40}$/u);
  await fc.assert(
    fc.property(
      fc.array(line),
      fc.constantFrom("\n", "\r\n"),
      fc.integer({ min: 1, max: 50 }),
      (lines, end, size) => {
        const { output, messages } = createOutput();
        const bytes = Buffer.from(lines.join(end));
        for (let at = 0; at < bytes.length; at += size) output.write("stdout", bytes.subarray(at, at + size));
        output.flush();
        expect(messages()).toEqual(lines);
      },
    ),
  );
});

test("a line names its worker, its stream and the request in flight", () => {
  const { output, events } = createOutput();
  output.request = { requestId: "abc" };
  output.write("stdout", Buffer.from("unfinished"));
  output.write("stderr", Buffer.from("oops\n"));
  expect(events).toEqual([
    { type: "output", worker: 7, request: { requestId: "abc" }, stream: "stderr", line: "oops" },
  ]);
});

test("a long line is cut between characters, and nothing of it is lost", () => {
  const { output, messages } = createOutput();
  const text = "€".repeat(10_000);
  output.write("stdout", Buffer.from(`${text}\n`));
  expect(messages().join("")).toBe(text);
  expect(Math.max(...messages().map((message) => Buffer.byteLength(message)))).toBeLessThanOrEqual(8192);
});

test("a flood is cut short with a warning, and its last lines still explain a failure", () => {
  const { output, events } = createOutput();
  output.write("stderr", Buffer.from(`${"x\n".repeat(2_000_000)}MemoryError\n`));
  output.reportFailure("call", "it crashed");
  const [warning, failure] = events.slice(-2);
  expect(warning.bytes + 2 * (events.length - 2)).toBe(4_000_012);
  expect(events.length).toBeLessThan(50_000);
  expect(failure).toMatchObject({ type: "failure", message: "it crashed" });
  expect(failure.lastOutput.at(-1)).toBe("MemoryError");
});
