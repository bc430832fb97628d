// End-to-end tests of the shimtest command. A profile tells shimtest how to start a program to test. The
// profile's `skip` field lists the features that the program lacks. `MARKS_EVERYTHING_CORRECT_PROFILE` starts a
// deliberately broken program, which marks every response correct without calling the evaluation function.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import {
  MARKS_EVERYTHING_CORRECT_PROFILE,
  runShimtest,
  SHIMMY_PROFILE,
  startShimtest,
  writeProfiles,
} from "../test/command.ts";

/** Selects only the quick test "round trips: 8 B [stdio]". */
const ONE_TEST_FILTER = "8 B [stdio]";

test("the report has a column for each profile in a folder, and explains each skip and failure", async () => {
  const folder = writeProfiles({
    broken: MARKS_EVERYTHING_CORRECT_PROFILE,
    partial: { ...SHIMMY_PROFILE, skip: { stdio: "not built yet" } },
    shimmy: SHIMMY_PROFILE,
  });
  const { status, stdout, stderr } = await runShimtest(folder, "--filter", ONE_TEST_FILTER, "--logs");
  expect(stdout).toMatch(/\| round trips: 8 B \| FAIL +\| skip \(stdio\) \| pass +\|/);
  expect(stdout).toContain("- partial, stdio: not built yet");
  // The test expects an `echo` field in the result, which the broken program does not return.
  expect(stdout).toMatch(/- broken, round trips: 8 B \[stdio\]: echo: expected .*, got undefined/);
  // The broken program logs "\x1b[2Jstarted", and the report replaces the escape character with a space.
  expect(stdout).toContain(" [2Jstarted");
  // The progress display has counted one test for each of the three profiles.
  expect(stderr).toContain("[3/3]");
  expect(status).toBe(1);
});

test("--json prints the results, and a run that passes exits with 0", async () => {
  const { status, stdout } = await runShimtest(
    "run",
    join(writeProfiles({ mine: SHIMMY_PROFILE }), "mine.json"),
    "-f",
    ONE_TEST_FILTER,
    "--json",
  );
  expect(JSON.parse(stdout)).toEqual({
    totals: [{ profile: "mine", passed: 1, failed: 0, skipped: 0 }],
    verdicts: [
      {
        profile: "mine",
        group: "round trips",
        name: "8 B",
        wire: "stdio",
        outcome: "pass",
        figures: [],
      },
    ],
  });
  expect(status).toBe(0);
});

test.each([
  ["stress", /request \d+ of seed 1: /],
  ["fuzz", /is_correct: expected false, got true, for .*seed 1/],
])("shimtest %s detects a program that marks everything correct", async (command, expectedMessage) => {
  // The broken program starts only one worker, so it lacks the "parallel" feature.
  const folder = writeProfiles({ broken: { ...MARKS_EVERYTHING_CORRECT_PROFILE, skip: ["parallel"] } });
  const { status, stdout } = await runShimtest(command, folder, "-f", "[stdio]");
  expect(stdout).toMatch(expectedMessage);
  expect(status).toBe(1);
});

test("when a program hangs, the report says what shimtest was waiting for", async () => {
  // The selected test also sends a `preview` command, to which the broken program never responds.
  const args = ["-f", "healthcheck [stdio]", "--timeout", "3"];
  const { stdout } = await runShimtest(writeProfiles({ broken: MARKS_EVERYTHING_CORRECT_PROFILE }), ...args);
  expect(stdout).toContain("gave up waiting for an HTTP response to POST /");
});

test("SIGINT makes shimtest delete its temporary folders and exit with 130", async () => {
  const tempFolder = temporaryFolder();
  const { child, waitForOutput, ended } = startShimtest([writeProfiles({ shimmy: SHIMMY_PROFILE })], {
    env: { TMPDIR: tempFolder },
  });
  // The progress display prints "[1/" when the first test has finished.
  await waitForOutput(/\[1\//);
  child.kill("SIGINT");
  expect((await ended).status).toBe(130);
  expect(readdirSync(tempFolder)).toEqual([]);
});

test.each(["utf8", "utf16le"])("a profile may be saved in %s with a byte-order mark", async (encoding) => {
  const text = JSON.stringify({ ...SHIMMY_PROFILE, name: "é", skip: ["stdio"] });
  const { stdout } = await runShimtest(
    writeProfiles({ saved: Buffer.from(`\ufeff${text}\r\n`, encoding) }),
    "-f",
    ONE_TEST_FILTER,
  );
  expect(stdout).toContain("é: 0 passed, 0 failed, 1 skipped");
});

test.each([
  [{ ...SHIMMY_PROFILE, skip: ["websocket"] }, [], 'unknown feature "websocket"'],
  [{ ...SHIMMY_PROFILE, arg: [] }, [], 'unknown key "arg"'],
  [{ ...SHIMMY_PROFILE, env: { PORT: 1 } }, [], '"env" must be'],
  [{ command: "./missing" }, [], 'the command "./missing" is not in'],
  [Buffer.from('{"command":\n'), [], "bad.json: "],
  [SHIMMY_PROFILE, ["--jobs", "many"], '--jobs is "many"'],
  [SHIMMY_PROFILE, ["--fliter", "x"], "--fliter"],
  [SHIMMY_PROFILE, ["--chart", "a.svg"], "--chart is only for bench"],
  [SHIMMY_PROFILE, ["-f", "no such title"], 'no title contains "no such title"'],
])(
  "an invalid profile or flag (row %#) gives a one-line error and exit status 2",
  async (profile, args, message) => {
    const { status, stderr } = await runShimtest(writeProfiles({ bad: profile }), ...args);
    expect(stderr).toContain(message);
    expect(stderr.trimEnd().split("\n")).toHaveLength(1);
    expect(status).toBe(2);
  },
);

test.each([
  [SHIMMY_PROFILE, ["--rounds", "0"], '--rounds is "0"'],
  [SHIMMY_PROFILE, ["--log-level", "loud"], '--log-level is "loud"'],
  [SHIMMY_PROFILE, ["--chart", "no/such/folder.svg"], '--chart is "no/such/folder.svg"'],
  // The report already has a column named "limit", for the speed of calling the function directly.
  [{ ...SHIMMY_PROFILE, name: "limit" }, [], 'the name "limit" is taken'],
  [SHIMMY_PROFILE, [], "needs the load generator wrk"],
])(
  "bench rejects an invalid profile, flag or setup (row %#) before measuring",
  async (profile, args, message) => {
    // The empty PATH hides wrk, so no row can start a real benchmark.
    const { status, stderr } = await startShimtest(["bench", writeProfiles({ bad: profile }), ...args], {
      env: { PATH: "" },
    }).ended;
    expect(stderr.trimEnd().split("\n")).toEqual([expect.stringContaining(message)]);
    expect(status).toBe(2);
  },
);
