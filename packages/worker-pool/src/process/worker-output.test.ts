import * as fc from "fast-check";
import { expect, test } from "vitest";
import { recordingLog } from "../../test/recording-log.ts";
import { OutputLog } from "./output-log.ts";

function outputLog() {
  const { entries, log } = recordingLog();
  return { entries, output: new OutputLog(log, 7), messages: () => entries.map(({ message }) => message) };
}

test("lines come out whole, however the bytes are cut", async () => {
  const line = fc.stringMatching(/^[a-zé😀 ]{1,40}$/u);
  await fc.assert(
    fc.property(
      fc.array(line),
      fc.constantFrom("\n", "\r\n"),
      fc.integer({ min: 1, max: 50 }),
      (lines, end, size) => {
        const { output, messages } = outputLog();
        const bytes = Buffer.from(lines.join(end));
        for (let at = 0; at < bytes.length; at += size) output.write("stdout", bytes.subarray(at, at + size));
        output.flush();
        expect(messages()).toEqual(lines);
      },
    ),
  );
});

test("a line names its worker, its stream and the request in flight", () => {
  const { output, entries } = outputLog();
  output.request = { requestId: "abc" };
  output.write("stdout", Buffer.from("unfinished"));
  output.write("stderr", Buffer.from("oops\n"));
  expect(entries).toEqual([
    { level: "info", worker: 7, request_id: "abc", stream: "stderr", message: "oops" },
  ]);
});

test("a long line is cut between characters, and nothing of it is lost", () => {
  const { output, messages } = outputLog();
  const text = "€".repeat(10_000);
  output.write("stdout", Buffer.from(`${text}\n`));
  expect(messages().join("")).toBe(text);
  expect(Math.max(...messages().map((message) => Buffer.byteLength(message)))).toBeLessThanOrEqual(8192);
});

test("a flood is cut short with a warning, and its last lines still explain a failure", () => {
  const { output, entries } = outputLog();
  output.write("stderr", Buffer.from(`${"x\n".repeat(2_000_000)}MemoryError\n`));
  output.reportFailure("it crashed");
  const [warning, failure] = entries.slice(-2);
  expect(warning.skipped_bytes + 2 * (entries.length - 2)).toBe(4_000_012);
  expect(entries.length).toBeLessThan(50_000);
  expect(failure).toMatchObject({ level: "error", message: "it crashed" });
  expect(failure.last_output.at(-1)).toBe("MemoryError");
});
