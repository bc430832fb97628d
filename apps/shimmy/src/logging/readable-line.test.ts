import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readableLine } from "./readable-line.ts";

const lineOf = (fields) =>
  readableLine(JSON.stringify({ level: "info", time: "2026-01-02T03:04:05.678Z", msg: "hello", ...fields }));

test.each([
  [{}, "hello"],
  [{ port: 80, request_id: "r" }, "hello  port=80  request_id=r"],
  [{ worker: 0, stream: "stderr", msg: "\té 鍵" }, "[worker 0 stderr] \té 鍵"],
  [{ worker: 2, last_output: ["one", "two"] }, "[worker 2] hello\n    | one\n    | two"],
  [{ err: { stack: "Error: why\n  at f" } }, "hello\n    | Error: why\n    |   at f"],
  [{ err: "a thrown text" }, "hello\n    | a thrown text"],
  [{ exit: { signal: "SIGKILL" } }, 'hello  exit={"signal":"SIGKILL"}'],
  [{ msg: "a\r\n\x1b[2J" }, String.raw`a\u000d\u000a\u001b[2J`],
])("%j is written as %j", (fields, text) => {
  expect(lineOf(fields)).toBe(`03:04:05.678 INFO  ${text}\n`);
});

test("no text can start a line of its own, drive a terminal or reorder what is shown", () => {
  const hostile = [..."\n\r\b\v\f\0\x1b\x7f\x85\x9b\u2028\u2029\u202e\u2066"];
  const text = fc.string({ unit: fc.constantFrom(...hostile, "00:00:00.000 ERROR forged") });
  return fc.assert(
    fc.property(text, (msg) => {
      const fields = { msg, worker: 1, request_id: msg, last_output: [msg], err: { stack: msg } };
      const lines = lineOf(fields).slice(0, -1).split("\n");
      expect(lines.slice(1).filter((line) => !line.startsWith("    | "))).toEqual([]);
      expect(hostile.filter((character) => lines.join("").includes(character))).toEqual([]);
    }),
  );
});
