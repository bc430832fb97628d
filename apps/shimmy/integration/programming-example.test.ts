// Tests examples/programming, as `shimmy init` writes it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BINARY, isMissing, PYTHON_TOOLS_FOLDER, root, run, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { createFolderWith } from "../test/handlers.ts";
import { PYTHONS } from "../test/python.ts";

const EXAMPLE = join(root, "examples/programming");
const HADOLINT = join(PYTHON_TOOLS_FOLDER, "hadolint");
const read = (name) => readFileSync(join(EXAMPLE, name), "utf8");
const TESTS = JSON.parse(read("answer.json"));
const PYTHON_SUM = "print(sum(map(int, input().split())))\n";
const cSum = (type, format) =>
  `#include <stdio.h>\nint main(void) { ${type} a, b; scanf("${format} ${format}", &a, &b); printf("${format}\\n", a + b); }\n`;

const [oldest, { python, isMissing: lacksPython }] = PYTHONS;
const cannotRun = process.platform !== "linux" || lacksPython || oldest.isMissing || isMissing("gcc", "-v");

describe.skipIf(cannotRun)("the programming example", () => {
  const serve = () => oldest.serve({ "evaluation.py": read("evaluation.py") });

  test("is written by init, and passes test, check and hadolint", async () => {
    const cwd = temporaryFolder();
    await run(BINARY, ["init", "--example", "programming"], { cwd });
    for (const name of ["evaluation.py", "answer.json", "params.schema.json"])
      expect(readFileSync(join(cwd, name), "utf8")).toBe(read(name));
    expect(await run(BINARY, ["test"], { cwd })).toContain("5 passed, 0 failed.");
    expect(await run(BINARY, ["check"], { cwd })).toMatch(/ok +isolation[\s\S]*Faults: 0\. Warnings: 0\./);
    if (!isMissing(HADOLINT, "--version")) expect(await run(HADOLINT, ["Dockerfile"], { cwd })).toBe("");
  });

  test("explains visible failures and compiler errors, and reveals nothing of hidden tests", async () => {
    const shimmy = await serve();
    const mark = async (...args) => (await shimmy.mark(...args)).result;
    // This program tries to carry each input to the next test, and prints all that it has seen.
    const spy =
      "import sys; print(input(), file=open('seen', 'a'), flush=True); print(open('seen').read()); sys.exit(open('seen').read())";
    const { feedback, verdicts } = await mark(spy, TESTS.toReversed());
    expect(verdicts).toEqual(Array(4).fill("ended with an error"));
    expect(feedback).toContain("Input:\n\n```\n2 3\n```\n\nExpected output:\n\n```\n5\n```");
    expect(feedback).not.toMatch(/-7|-3|000000/);
    expect((await mark("print('```\\n<b>')", TESTS)).feedback).toContain("````\n```\n<b>\n````");
    expect((await mark("print(", TESTS)).feedback).toMatch(/does not compile[\s\S]*SyntaxError/);
    expect(await mark("int main(void) { return x; }", TESTS, { language: "c" })).toMatchObject({
      partial_credit: 0,
      feedback: expect.stringMatching(/does not compile[\s\S]*main\.c:1:\d+: error/),
    });
    expect((await mark(`${PYTHON_SUM}raise SystemExit(1)`, TESTS)).partial_credit).toBe(0);
  });

  test("gives no mark if the tests are malformed", async () => {
    const shimmy = await serve();
    for (const answer of [
      "5",
      "[",
      [],
      [{ input: "", output: 5 }],
      [{ input: "", output: "", hiden: true }],
      [1],
    ])
      expect(await shimmy.mark("print(5)", answer)).toMatchObject({
        status: 500,
        error: { message: expect.stringContaining("must") },
      });
  });

  test("marks a zip file of submissions", async () => {
    const cwd = createFolderWith({
      "all/Ada_1_assignsubmission_file/add.py": `\ufeff${PYTHON_SUM}`.replaceAll("\n", "\r\n"),
      "all/Ada_1_assignsubmission_file/add.c": cSum("long", "%ld"),
      "all/Bo_2_assignsubmission_file/add.py": `print(open(${JSON.stringify(join(EXAMPLE, "answer.json"))}).read())`,
      "all/Bo_2_assignsubmission_file/add.c": cSum("int", "%d"),
    });
    await run(python, ["-m", "zipfile", "-c", "all.zip", "all"], { cwd });
    async function mark(extension, language) {
      const flags = [
        "--handler",
        join(EXAMPLE, "evaluation.py"),
        "--command",
        python,
        "--include",
        `*.${extension}`,
      ];
      const question = [
        "--answer-file",
        join(EXAMPLE, "answer.json"),
        "--params",
        JSON.stringify({ language }),
      ];
      const output = ["--field", "partial_credit", "-o", `${language}.jsonl`];
      await run(BINARY, ["mark", "all.zip", ...flags, ...question, ...output], { cwd });
      return readFileSync(join(cwd, `${language}.jsonl`), "utf8")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
    }
    expect(await mark("py", "python")).toMatchObject([
      { student: "Ada", is_correct: true },
      { student: "Bo", partial_credit: 0, feedback: expect.stringContaining("PermissionError") },
    ]);
    expect(await mark("c", "c")).toMatchObject([
      { student: "Ada", is_correct: true },
      { student: "Bo", partial_credit: 0.75 },
    ]);
  });
});
