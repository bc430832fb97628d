// Tests that the benchmark runs and reports correctly. No test here asserts a speed.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { isMissing, root, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { ALWAYS_CORRECT, profileFolder, SHIMMY, shimtest } from "../test/command.ts";

const SHORT_RUN = ["--rounds", "1", "--seconds", "1"];
const bench = (profiles, ...args) => shimtest("bench", profileFolder(profiles), ...SHORT_RUN, ...args);

describe.skipIf(isMissing("sh", "-c", "command -v wrk"))("bench", { timeout: 180_000 }, () => {
  test("programs take turns in going first, and each has a sample for every round", async () => {
    const chart = join(temporaryFolder(), "chart.svg");
    const args = ["-f", "1 connection", "--rounds", "2", "--json", "--chart", chart];
    const { status, stdout, stderr } = await bench({ a: SHIMMY, b: SHIMMY }, ...args);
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

  test("each kind of benchmark runs, and so does its baseline", async () => {
    const names = ["4 KB round trip, http", "4 KB round trip, ws", "cases", "shell script", "--version"];
    const { stdout } = await bench({ shimmy: SHIMMY }, "--json", ...names.map((name) => `--filter=${name}`));
    const { rows, problems } = JSON.parse(stdout);
    expect(problems).toEqual([]);
    expect(rows.map(({ figures }) => figures.filter(({ median }) => median > 0).length)).toEqual([
      2, 2, 2, 1, 2,
    ]);
  });

  test.skipIf(isMissing(join(root, "examples/python-sympy/.venv/bin/python"), "-c", "import sympy"))(
    "the handler benchmarks run with their controls, and a program without handlers uses files or is skipped",
    async () => {
      const profiles = { a: SHIMMY, b: { ...SHIMMY, skip: ["handlers"] } };
      const { rows, problems } = JSON.parse((await bench(profiles, "--json", "-f", "Handler")).stdout);
      expect(problems.map(({ subject, kind }) => `${subject} ${kind}`)).toEqual(Array(4).fill("b skipped"));
      const compared = rows.map(({ figures }) => figures.find(({ ratio }) => ratio > 0).subject);
      expect(compared).toEqual(["b", ...Array(5).fill("a (control)")]);
    },
  );

  test.each([
    ["at once", "4 KB round trip, stdio", {}, /is_correct: expected false, got true/],
    [
      "only under load",
      "1 connection",
      { WRONG_FROM: "10" },
      /\d+ of \d+ HTTP responses differ from the first/,
    ],
  ])("a program that is wrong %s is reported as failed", async (_, name, env, expectedMessage) => {
    const { status, stdout } = await bench({ broken: { ...ALWAYS_CORRECT, env } }, "-f", name);
    expect(stdout).toMatch(/\| requests\/s +\| failed +\|/);
    expect(stdout).toMatch(expectedMessage);
    expect(status).toBe(1);
  });

  test("a transport that a profile does not support is skipped", async () => {
    const { status, stdout } = await bench(
      { partial: { ...SHIMMY, skip: { file: "later" } } },
      "-f",
      "shell",
    );
    expect(stdout).toContain("- partial, Files, a shell script: skipped: later");
    expect(status).toBe(0);
  });
});
