// Tests that `shimtest bench` runs and reports correctly. No test here asserts a speed.
//
// A subject is something that a benchmark measures. There are three kinds:
// - A program under test. Its profile tells shimtest how to start it.
// - The baseline, named "limit", which is the evaluation function called directly.
// - A control, which is the first program with one feature turned off.
//
// In the JSON report, each row is one metric of one benchmark. The row's `measure` names the metric, and its
// `figures` have the statistics of each subject.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { isMissing, root, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import {
  MARKS_EVERYTHING_CORRECT_PROFILE,
  runShimtest,
  SHIMMY_PROFILE,
  writeProfiles,
} from "../test/command.ts";

const SHORT_RUN = ["--rounds", "1", "--seconds", "1"];
const bench = (profiles, ...args) => runShimtest("bench", writeProfiles(profiles), ...SHORT_RUN, ...args);

// wrk is the HTTP load generator that the benchmarks use.
describe.skipIf(isMissing("sh", "-c", "command -v wrk"))("shimtest bench", { timeout: 180_000 }, () => {
  test("rotates the order of the subjects between rounds, and measures every subject in each round", async () => {
    const chart = join(temporaryFolder(), "chart.svg");
    const args = ["-f", "1 connection", "--rounds", "2", "--json", "--chart", chart];
    const { status, stdout, stderr } = await bench({ a: SHIMMY_PROFILE, b: SHIMMY_PROFILE }, ...args);
    // The progress display prints "timed <subject>" after each measurement.
    expect(stderr.match(/(?<=timed )\w+/g)).toEqual(["a", "b", "limit", "b", "limit", "a"]);
    const [{ measure, figures }] = JSON.parse(stdout).rows;
    expect(measure).toBe("rate");
    expect(figures.map(({ subject, samples }) => [subject, samples.length])).toEqual([
      ["a", 2],
      ["b", 2],
      ["limit", 2],
    ]);
    expect(readFileSync(chart, "utf8")).toContain("a against b");
    expect(status).toBe(0);
  });

  test("runs each kind of benchmark, and its baseline if it has one", async () => {
    // Each filter is part of one benchmark's name. "--version" needs the `--filter=` form, because it would
    // otherwise look like an option.
    const filters = ["4 KB round trip, http", "4 KB round trip, ws", "cases", "shell script", "--version"];
    const { stdout } = await bench(
      { shimmy: SHIMMY_PROFILE },
      "--json",
      ...filters.map((filter) => `--filter=${filter}`),
    );
    const { rows, problems } = JSON.parse(stdout);
    expect(problems).toEqual([]);
    // Each row has results for shimmy and the baseline, except that "shell script" has no baseline.
    expect(rows.map(({ figures }) => figures.filter(({ median }) => median > 0).length)).toEqual([
      2, 2, 2, 1, 2,
    ]);
  });

  // A handler is a plain Python function that the program under test loads itself.
  test.skipIf(isMissing(join(root, "examples/python-sympy/.venv/bin/python"), "-c", "import sympy"))(
    "runs the handler benchmarks with their controls, and skips all but the isolation benchmarks for a program without handlers",
    async () => {
      const profiles = { a: SHIMMY_PROFILE, b: { ...SHIMMY_PROFILE, skip: ["handlers"] } };
      const { rows, problems } = JSON.parse((await bench(profiles, "--json", "-f", "Handler")).stdout);
      expect(problems.map(({ subject, kind }) => `${subject} ${kind}`)).toEqual(Array(5).fill("b skipped"));
      // The first two rows are "Handler isolation", which can measure "b" by using the `file` transport. The
      // other five benchmarks have six rows in total, and compare "a" with its control.
      const measured = rows.map(({ figures }) =>
        figures.filter(({ median }) => median > 0).map(({ subject }) => subject),
      );
      expect(measured).toEqual([
        ...Array(2).fill(["a", "b", "limit"]),
        ...Array(6).fill(["a", "a (control)"]),
      ]);
    },
  );

  test.each([
    ["from the first request", "4 KB round trip, stdio", {}, /is_correct: expected false, got true/],
    // The first requests get the right mark, so the wrong marks begin only once wrk is running.
    [
      "only under load",
      "1 connection",
      { INCORRECT_FROM_REQUEST: "10" },
      /\d+ of \d+ HTTP responses differ from the expected body/,
    ],
  ])("reports a failure for a program that gives wrong marks %s", async (_, filter, env, expectedMessage) => {
    const { status, stdout } = await bench(
      { broken: { ...MARKS_EVERYTHING_CORRECT_PROFILE, env } },
      "-f",
      filter,
    );
    expect(stdout).toMatch(/\| requests\/s +\| failed +\|/);
    expect(stdout).toMatch(expectedMessage);
    expect(status).toBe(1);
  });

  test("skips a benchmark whose transport the profile does not support", async () => {
    const { status, stdout } = await bench(
      { partial: { ...SHIMMY_PROFILE, skip: { file: "not built yet" } } },
      "-f",
      "shell",
    );
    expect(stdout).toContain("- partial, Files, a shell script: skipped: not built yet");
    expect(status).toBe(0);
  });
});
