import { PassThrough } from "node:stream";
import { expect, onTestFinished, test, vi } from "vitest";
import { startLogging } from "./logger.ts";

/** The lines that come of one message at each level. */
async function linesAt(level, format) {
  const stderr = new PassThrough();
  const spy = vi.spyOn(process, "stderr", "get").mockReturnValue(stderr);
  onTestFinished(() => spy.mockRestore());
  const { log, flush } = startLogging({ "log-level": level, "log-format": format });
  for (const method of ["debug", "info", "warn", "error"]) log[method]({ n: 1 }, "100%s\nsure");
  await flush();
  return `${stderr.read() ?? ""}`.split("\n").slice(0, -1);
}

test.each([
  ["debug", ["debug", "info", "warn", "error"]],
  ["warn", ["warn", "error"]],
  ["panic", []],
  ["fatal", []],
])("at %s, production logs %j, each as a line of JSON", async (least, levels) => {
  const records = (await linesAt(least, "production")).map((line) => JSON.parse(line));
  const time = expect.stringMatching(/^\d{4}-.*Z$/);
  expect(records).toEqual(levels.map((level) => ({ level, time, n: 1, msg: "100%s\nsure" })));
});

test("development logs readable lines", async () => {
  const line = expect.stringMatching(/^[\d:.]{12} ERROR 100%s\\u000asure {2}n=1$/);
  expect(await linesAt("error", "development")).toEqual([line]);
});
