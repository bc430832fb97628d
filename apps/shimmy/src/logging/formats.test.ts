import * as fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { createLogger } from "./logger.ts";

const START_TIME = Date.parse("2026-01-02T03:04:05.678Z");
beforeEach(() => void vi.setSystemTime(START_TIME));
afterEach(() => void vi.useRealTimers());

/** Logs one record through pino, and returns the text without its final newline. */
function logAs(format, { msg = "hello", ...fields }) {
  let text = "";
  createLogger({ level: "info", format }, { write: (line) => (text += line) }).log.info(fields, msg);
  expect(text.at(-1)).toBe("\n");
  return text.slice(0, -1);
}
const readableLine = (record) => logAs("development", record);
const jsonLine = (record) => logAs("production", record);
const errorWithStack = (stack, cause) => Object.assign(new TypeError("why", { cause }), { stack });

test.each([
  [{}, "hello"],
  [{ port: 80, request_id: "r" }, "hello  port=80  request_id=r"],
  [{ worker: 0, stream: "stderr", msg: "\té 鍵" }, "[worker 0 stderr] \té 鍵"],
  [{ worker: 2, last_output: ["one", "two"] }, "[worker 2] hello\n    | one\n    | two"],
  [{ err: errorWithStack("Error: why\n  at f") }, "hello\n    | Error: why\n    |   at f"],
  [{ err: "a thrown text" }, "hello\n    | a thrown text"],
  [{ exit: { signal: "SIGKILL" } }, 'hello  exit={"signal":"SIGKILL"}'],
  [{ msg: "a\r\n\x1b[2J" }, String.raw`a\u000d\u000a\u001b[2J`],
])("the readable format writes the record %j as %j", (fields, text) => {
  expect(readableLine(fields)).toBe(`03:04:05.678 INFO  ${text}`);
});

test("logged text cannot forge a log line, send terminal escapes or change the text direction", () => {
  const controlCharacters = [..."\n\r\b\v\f\0\x1b\x7f\x85\x9b\u2028\u2029\u202e\u2066"];
  const text = fc.string({ unit: fc.constantFrom(...controlCharacters, "00:00:00.000 ERROR forged") });
  return fc.assert(
    fc.property(text, (msg) => {
      const fields = { msg, worker: 1, request_id: msg, last_output: [msg], err: errorWithStack(msg) };
      const lines = readableLine(fields).split("\n");
      // Every line after the first must be marked as a quotation, so that it cannot pass for a new record.
      expect(lines.slice(1).filter((line) => !line.startsWith("    | "))).toEqual([]);
      const json = jsonLine(fields);
      const allOutput = [...lines, json].join("");
      expect(controlCharacters.filter((character) => allOutput.includes(character))).toEqual([]);
      expect(JSON.parse(json)).toMatchObject({
        msg,
        request_id: msg,
        last_output: [msg],
        err: { stack: msg },
      });
    }),
  );
});

test("a JSON line has the time to the millisecond, with or without fields", () =>
  fc.assert(
    fc.property(fc.nat(2e9), fc.constantFrom({}, { absent: undefined }, { n: 1 }), (elapsedMs, fields) => {
      vi.setSystemTime(START_TIME + elapsedMs);
      const line = jsonLine({ ...fields, msg: "m" });
      const iso = new Date(START_TIME + elapsedMs).toISOString();
      expect(line).toBe(JSON.stringify({ level: "info", time: iso, ...fields, msg: "m" }));
    }),
  ));

test("only an error's type, message and stack, and its cause's stack, are logged", () => {
  // `body` stands for private data, and `big` for a value that JSON.stringify cannot serialize.
  const err = Object.assign(errorWithStack("outer", errorWithStack("inner")), { body: "secret", big: 1n });
  const expected = { type: "TypeError", message: "why", stack: "outer\ncaused by: inner" };
  expect(JSON.parse(jsonLine({ err })).err).toEqual(expected);
});
