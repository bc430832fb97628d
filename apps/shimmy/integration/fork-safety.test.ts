// A forked worker must give the same marks as a process that has imported the handler itself.
import { describe, expect, test } from "vitest";
import {
  DATA_FILES,
  handlerSource,
  LIBRARY_FILES,
  SAFE_HANDLERS,
  UNSAFE_HANDLERS,
} from "../test/forking-handlers.ts";
import { createFolderWith, runShimmy } from "../test/handlers.ts";
import { PYTHONS } from "../test/python.ts";

const NOT_FORKED = /workers are not forked.*/g;
/** Every third student is wrong. */
const STUDENTS = Array.from({ length: 6 }, (_, index) => ({
  response: `r${index}`,
  isCorrect: index % 3 > 0,
}));
const RIGHT_MARKS = STUDENTS.map(({ isCorrect }) => isCorrect);

const filesFor = (code) => ({ "evaluation.py": handlerSource(code), ...DATA_FILES, ...LIBRARY_FILES });

describe.each(PYTHONS)("Python $version", ({ serve, python, isMissing }) => {
  const forkTest = test.skipIf(isMissing || process.platform !== "linux");

  /** Marks the students concurrently on two workers, and expects the right marks. Resolves to the log. */
  async function markClass(code, fork, maxRequests) {
    const flags = ["--handler-fork", fork, "--worker-max-requests", maxRequests, "--warmup", "warmup.json"];
    const shimmy = await serve(filesFor(code), [...flags, "--max-workers", "2", "--min-workers", "2"]);
    await shimmy.waitForOutput(/worker ready[\s\S]*worker ready/);
    const replies = await Promise.all(
      STUDENTS.map(({ response, isCorrect }) => shimmy.mark(response, isCorrect ? response : "other")),
    );
    expect(
      replies.map((reply) => reply.result?.is_correct ?? reply),
      flags.join(" "),
    ).toEqual(RIGHT_MARKS);
    return shimmy.stopAndReadLog();
  }

  /** Resolves to the lines that say why `auto` did not fork, from one run with reused workers and one without. */
  async function markInEveryMode(code) {
    const logs = await Promise.all(
      ["auto", "off"].flatMap((fork) =>
        ["1000", "1"].map((maxRequests) => markClass(code, fork, maxRequests)),
      ),
    );
    return logs.flatMap((log) => log.match(NOT_FORKED) ?? []);
  }

  forkTest.each(UNSAFE_HANDLERS)("a handler with %s is not forked", async (_, code, reason) => {
    expect(await markInEveryMode(code)).toEqual([
      expect.stringMatching(reason),
      expect.stringMatching(reason),
    ]);
  });

  forkTest.each(SAFE_HANDLERS)("a handler with %s is forked", async (_, code) => {
    expect(await markInEveryMode(code)).toEqual([]);
  });

  forkTest(
    "with --handler-fork on, the log has a warning, and each fork still gets its own files",
    async () => {
      const [, code] = UNSAFE_HANDLERS.find(([name]) => name === "a file that is open for updating");
      const log = await markClass(code, "on", "1000");
      expect(log).toMatch(/forking is forced.*words\.txt open for writing/);
      expect(log).not.toMatch(NOT_FORKED);
    },
  );

  async function checkForking(code) {
    const flags = [
      "--json",
      "--command",
      python,
      "--response",
      "a",
      "--answer",
      "a",
      "--warmup",
      "warmup.json",
    ];
    const { stdout } = await runShimmy(createFolderWith(filesFor(code)), "check", "evaluation.py", ...flags);
    return JSON.parse(stdout).findings.filter(({ topic }) => topic === "forking");
  }

  forkTest("check says why a handler is not forked", async () => {
    const [[, code, reason]] = UNSAFE_HANDLERS;
    expect(await checkForking(code)).toEqual([
      { topic: "forking", level: "note", message: expect.stringMatching(reason) },
    ]);
  });

  forkTest("check warns about the unique names that the fork server cannot see", async () => {
    const findings = await checkForking(`
import pathlib, subprocess, uuid
FROM_CLOCK = pathlib.Path(f"job-{int(time.time())}")
SETTINGS = {"name": subprocess.check_output("echo $$", shell=True), "fixed": "name"}
WORDS = " ".join(set("abcdefgh"))
class Cache:
    name = None
def echo(text):
    Cache.name = Cache.name or str(uuid.uuid4())
    return text`);
    expect(findings.map(({ level, message }) => `${level} ${message.split(" ")[0]}`)).toEqual([
      "warning evaluation.FROM_CLOCK",
      "warning evaluation.SETTINGS['name']",
      "warning evaluation.Cache.name",
    ]);
  });
});
