// Files that a release wrote, or that its users stored, must still open whole. See test/released/README.md.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { runShimmy } from "../test/handlers.ts";
import { expectInitFolderToWork, STORED_FILES } from "../test/released/stored-files.ts";

/**
 * Reads the JSON Lines output of `mark` in a form that is the same whichever format was marked. Values become
 * text, and empty cells are left out. An error may be reworded, so only its presence is kept.
 */
function readRows(file) {
  function asText(key, value, { source }) {
    if (value === null || value === "") return undefined;
    if (key === "error") return "an error";
    return typeof value === "number" || typeof value === "boolean" ? source : value;
  }
  const lines = readFileSync(file, "utf8").trimEnd().split("\n");
  return lines.map((line) => JSON.parse(line, asText));
}

describe.each(STORED_FILES)("the files of %s", (release, { TEST_FILES, WARM_UP_FILES, MARK_RUNS }) => {
  const folder = join(import.meta.dirname, "../test/released", release);
  const stored = (...path) => join(folder, "files", ...path);
  const shimmy = (...args) =>
    runShimmy(temporaryFolder(), ...args, "-n", "1", "--", process.execPath, join(folder, "function.mjs"));

  test("the TypeScript function from `shimmy init` passes its tests, and serves", () =>
    expectInitFolderToWork(release, "typescript"));

  test.each(Object.entries(TEST_FILES))("%s passes all of its %i tests", async (file, count) => {
    const report = join(temporaryFolder(), "report.xml");
    expect(await shimmy("test", stored("tests", file), "--junit", report)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`\n${count} passed, 0 failed.`),
    });
    expect(readFileSync(report, "utf8").match(/<testcase /g)).toHaveLength(count);
  });

  test.each(Object.entries(WARM_UP_FILES))("%s warms the function up with %j", async (file, calls) => {
    const request = ["--response", "history", "--answer", "1"];
    const { stdout } = await shimmy("invoke", "--warmup", stored("warm-up", file), ...request);
    expect(JSON.parse(stdout).result.history).toEqual(calls);
  });

  describe.each(MARK_RUNS)("mark $input", ({ name, input, inputFlags = [], flags = [], status }) => {
    const releasedRows = readRows(stored("mark/output", `${name}.jsonl`));

    async function mark(file, ...extraFlags) {
      const output = join(temporaryFolder(), "marks.jsonl");
      const ended = await shimmy("mark", file, "-o", output, ...flags, ...extraFlags);
      expect(ended.status, ended.stderr).toBe(status);
      return { rows: readRows(output), summary: ended.stderr };
    }

    test("the input gets the same rows and marks as in the release", async () => {
      expect((await mark(stored("mark/input", input), ...inputFlags)).rows).toEqual(releasedRows);
    });

    const outputs = readdirSync(stored("mark/output")).filter((file) => file.startsWith(`${name}.`));
    test.each(outputs)("the output %s gets the same rows and marks, with no change", async (file) => {
      const { rows, summary } = await mark(stored("mark/output", file), "--fail-on-change");
      expect(rows).toEqual(
        releasedRows.map((row) => ({
          ...row,
          previous_is_correct: row.is_correct,
          changed: row.is_correct && "false",
        })),
      );
      const markCount = releasedRows.filter((row) => row.is_correct).length;
      expect(summary).toContain(`No changes among ${markCount} earlier mark`);
    });
  });
});
