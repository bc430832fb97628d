import { expect, test, vi } from "vitest";
import { createLogger } from "./logger.ts";

function loggerWithLines(level, format) {
  const lines = [];
  return { ...createLogger({ level, format }, { write: (line) => lines.push(line.trimEnd()) }), lines };
}

/** Logs one message at each level from `debug` to `error`, and returns the lines that were written. */
function linesAt(minLevel, format) {
  const { log, lines } = loggerWithLines(minLevel, format);
  // The message has a format specifier, which must be left alone, and a newline, which must be escaped.
  for (const method of ["debug", "info", "warn", "error"]) log[method]({ n: 1 }, "100%s\nsure");
  return lines;
}

test.each([
  ["debug", ["debug", "info", "warn", "error"]],
  ["warn", ["warn", "error"]],
  ["panic", []],
  ["fatal", []],
])("at level %s, the production format logs the levels %j, each as a line of JSON", (minLevel, levels) => {
  const records = linesAt(minLevel, "production").map((line) => JSON.parse(line));
  const time = expect.stringMatching(/^\d{4}-.*Z$/);
  expect(records).toEqual(levels.map((level) => ({ level, time, n: 1, msg: "100%s\nsure" })));
});

test("the development format logs readable lines", () => {
  // The line starts with a time such as 12:34:56.789.
  const line = expect.stringMatching(/^[\d:.]{12} ERROR 100%s\\u000asure {2}n=1$/);
  expect(linesAt("error", "development")).toEqual([line]);
});

test("a child logger adds its fields to each line", () => {
  const { log, lines } = loggerWithLines("info", "development");
  log.child({ worker: 3, request_id: "r" }).info({}, "hello");
  expect(lines).toEqual([expect.stringMatching(/INFO {2}\[worker 3] hello {2}request_id=r$/)]);
});

// The level `fatal` hides errors from the log, but must not hide them from the listeners.
test.each(["info", "fatal"])(
  "at level %s, error listeners get each error with its child logger's fields",
  (level) => {
    const { log, onError } = loggerWithLines(level, "production");
    const listener = vi.fn();
    onError(listener);
    const err = new Error("why");
    log.warn({}, "only a warning");
    log.child({ worker: 3 }).error({ err }, "broken");
    log.error("no fields");
    expect(listener.mock.calls).toEqual([
      [{ worker: 3, err }, "broken"],
      [{}, "no fields"],
    ]);
  },
);
