import { readdirSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { ALWAYS_CORRECT, profileFolder, SHIMMY, shimtest, start } from "../test/command.ts";

const SMALL_SCENARIO = "8 B [stdio]";

test("each profile in a folder gets a column, and a failure shows the actual value", async () => {
  const folder = profileFolder({
    broken: ALWAYS_CORRECT,
    partial: { ...SHIMMY, skip: { stdio: "later" } },
    shimmy: SHIMMY,
  });
  const { status, stdout, stderr } = await shimtest(folder, "--filter", SMALL_SCENARIO, "--logs");
  expect(stdout).toMatch(/\| round trips: 8 B \| FAIL +\| skip \(stdio\) \| pass +\|/);
  expect(stdout).toContain("- partial, stdio: later");
  expect(stdout).toMatch(/- broken, round trips: 8 B \[stdio\]: echo: expected .*, got undefined/);
  expect(stdout).toContain(" [2Jstarted");
  expect(stderr).toContain("[3/3]");
  expect(status).toBe(1);
});

test("--json prints the results, and a run that passes exits with 0", async () => {
  const { status, stdout } = await shimtest(
    "run",
    join(profileFolder({ mine: SHIMMY }), "mine.json"),
    "-f",
    SMALL_SCENARIO,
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
])("%s detects a program that marks everything correct", async (command, expectedMessage) => {
  const folder = profileFolder({ broken: { ...ALWAYS_CORRECT, skip: ["parallel"] } });
  const { status, stdout } = await shimtest(command, folder, "-f", "[stdio]");
  expect(stdout).toMatch(expectedMessage);
  expect(status).toBe(1);
});

test("a program that hangs fails with a message that says what shimtest waited for", async () => {
  const args = ["-f", "healthcheck [stdio]", "--timeout", "3"];
  const { stdout } = await shimtest(profileFolder({ broken: ALWAYS_CORRECT }), ...args);
  expect(stdout).toContain("gave up waiting for an HTTP response to POST /");
});

test("an interrupted run leaves no folder", async () => {
  const tempFolder = temporaryFolder();
  const { child, prints, ended } = start([profileFolder({ shimmy: SHIMMY })], {
    env: { TMPDIR: tempFolder },
  });
  await prints(/\[1\//);
  child.kill("SIGINT");
  expect((await ended).status).toBe(130);
  expect(readdirSync(tempFolder)).toEqual([]);
});

test.each(["utf8", "utf16le"])("a profile may be saved in %s with a byte-order mark", async (encoding) => {
  const text = JSON.stringify({ ...SHIMMY, name: "é", skip: ["stdio"] });
  const { stdout } = await shimtest(
    profileFolder({ saved: Buffer.from(`\ufeff${text}\r\n`, encoding) }),
    "-f",
    SMALL_SCENARIO,
  );
  expect(stdout).toContain("é: 0 passed, 0 failed, 1 skipped");
});

test.each([
  [{ ...SHIMMY, skip: ["websocket"] }, [], 'unknown feature "websocket"'],
  [{ ...SHIMMY, arg: [] }, [], 'unknown key "arg"'],
  [{ ...SHIMMY, env: { PORT: 1 } }, [], '"env" must be'],
  [{ command: "./missing" }, [], 'the command "./missing" is not in'],
  [Buffer.from('{"command":\n'), [], "bad.json: "],
  [SHIMMY, ["--jobs", "many"], '--jobs is "many"'],
  [SHIMMY, ["--fliter", "x"], "--fliter"],
  [SHIMMY, ["--chart", "a.svg"], "--chart is only for bench"],
  [SHIMMY, ["-f", "no such title"], 'no title contains "no such title"'],
])("bad input %# prints a one-line error and exits with 2", async (bad, args, message) => {
  const { status, stderr } = await shimtest(profileFolder({ bad }), ...args);
  expect(stderr).toContain(message);
  expect(stderr.trimEnd().split("\n")).toHaveLength(1);
  expect(status).toBe(2);
});

test.each([
  [SHIMMY, ["--rounds", "0"], '--rounds is "0"'],
  [SHIMMY, ["--log-level", "loud"], '--log-level is "loud"'],
  [SHIMMY, ["--chart", "no/such/folder.svg"], '--chart is "no/such/folder.svg"'],
  [{ ...SHIMMY, name: "limit" }, [], 'the name "limit" is taken'],
  [SHIMMY, [], "needs the load generator wrk"],
])("bench refuses bad input %# before it times anything", async (bad, args, message) => {
  const { status, stderr } = await start(["bench", profileFolder({ bad }), ...args], { env: { PATH: "" } })
    .ended;
  expect(stderr.trimEnd().split("\n")).toEqual([expect.stringContaining(message)]);
  expect(status).toBe(2);
});
