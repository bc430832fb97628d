// Tests the `shimmy test` command, which runs the tests in a YAML file against an evaluation function.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { createFolderWith, runShimmy } from "../../../test/handlers.ts";

const EVALUATION_FUNCTION = `export async function evaluationFunction(response, answer, params) {
  if (response === "throw") throw new Error("it <broke>");
  await new Promise((resolve) => setTimeout(resolve, params.ms ?? 0));
  return { is_correct: response === answer, feedback: "Compared." };
}`;

// The first test is slow, so with two workers it finishes last. The second matches an entry of
// `params.cases`, which lists alternative answers with their own feedback. The last test has no
// description, so the output names it after its response.
const PASSING_TESTS = `title: Marks
tests:
  - {description: Slow, response: a, answer: a, params: {ms: 200}, expected_result: {is_correct: yes}}
  - description: A case
    response: b
    answer: a
    params: {cases: [{answer: b, feedback: Nearly.}]}
    expected_result: {is_correct: false, matched_case: 0, feedback: Nearly.}
  - {description: An error, response: throw, answer: a, expected_error: broke}
  - {command: preview, response: a, expected_result: {preview: a}}
`;

// The first description contains the escape sequence that clears a terminal. shimmy must not print it raw.
// `feedbak` is misspelt on purpose.
const FAILING_TESTS = `tests:
  - {description: "Wrong \\e[2J", response: b, answer: a, expected_result: {is_correct: true, feedbak: x}}
  - {description: Throws, response: throw, answer: a, expected_result: {is_correct: false}}
  - {description: No error, response: a, answer: a, expected_error: broke}
  - {description: Another error, response: throw, answer: a, expected_error: missing}
`;

const projectFolder = (files = {}) =>
  createFolderWith({ "evaluation.mjs": EVALUATION_FUNCTION, "eval_tests.yaml": PASSING_TESTS, ...files });

test("passing tests are listed in the order of the file", async () => {
  expect(await runShimmy(projectFolder(), "test", "-n", "2")).toEqual({
    status: 0,
    stderr: "",
    stdout: `Marks
  ok    Slow
  ok    A case
  ok    An error
  ok    response "a"

4 passed, 0 failed.
`,
  });
});

test("failed tests are printed with their details, and are recorded in the JUnit report", async () => {
  const cwd = projectFolder({ "more.yaml": FAILING_TESTS });
  const { status, stdout } = await runShimmy(cwd, "test", "eval_tests.yaml", "more.yaml", "--junit", "r.xml");
  expect(stdout).toContain(`
  FAIL  Wrong \\u001b[2J
        at        more.yaml:2
        response  "b"
        answer    "a"
        expected  is_correct: true
        actual    is_correct: false
        expected  feedbak: "x"
        actual    no such field; did you mean "feedback"?
        result    {"is_correct":false,"feedback":"Compared."}
`);
  expect(stdout).toMatch(/actual +an error: Error: it <broke>\n.*\n +\| +at .*evaluation.mjs:2/);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/\n4 passed, 4 failed.\n$/)]);

  const report = readFileSync(join(cwd, "r.xml"), "utf8");
  expect(report).toContain('<testsuites tests="8" failures="4">');
  expect(report).toMatch(/<testcase name="Throws" .*line="3".*\n +<failure message=".*it &#60;broke&#62;"/);
  expect(report).not.toContain("\x1b");
});

test("numbers reach the function exactly as they are written in the test file", async () => {
  // This JSON-RPC function replies `is_correct: true` if the raw text of the call contains `expectedText`,
  // which the script receives as its argument.
  const script = `require("readline").createInterface(process.stdin).on("line", (line) => line[0] === "{" &&
    console.log(JSON.stringify({ id: JSON.parse(line).id, result: { is_correct: line.includes(process.argv[1]) } })))`;
  const tests = "tests: [{response: 2.0, answer: 12345678901234567890, expected_result: {is_correct: true}}]";
  const expectedText = '"response":2.0,"answer":12345678901234567890';
  const cwd = createFolderWith({ "eval_tests.yaml": tests });
  expect(await runShimmy(cwd, "test", "--", process.execPath, "-e", script, expectedText)).toMatchObject({
    status: 0,
  });
});

test("every test fails if the function cannot start, even one that expects an error", async () => {
  const cwd = projectFolder({ "evaluation.mjs": 'throw new Error("broke")' });
  expect(await runShimmy(cwd, "test", "--junit", "r.xml")).toMatchObject({ status: 1, stdout: "" });
  expect(readFileSync(join(cwd, "r.xml"), "utf8")).toContain('<testsuites tests="4" failures="4">');
});

test.each([
  [["empty.yaml"], 1, "no tests were found in empty.yaml"],
  [["eval_tests.yaml", "empty.yaml"], 1, "no tests were found in empty.yaml"],
  [["missing.yaml"], 2, "there is no such file"],
  [["typo.yaml"], 2, 'typo.yaml:2: a group of tests has the unknown key "test"'],
  [["--junit", "./eval_tests.yaml"], 2, "would overwrite the tests"],
  [["--junit", "missing/r.xml"], 2, "cannot be written"],
  // This folder has no eval_tests.yaml, which is the default test file.
  [["--cwd", join(root, "examples/javascript")], 2, "name a test file"],
])("shimmy test %j runs no tests, and exits with status %i", async (args, status, message) => {
  const cwd = projectFolder({ "empty.yaml": "# Nothing yet\n---\n", "typo.yaml": "title: a\ntest: []\n" });
  const ended = await runShimmy(cwd, "test", ...args);
  expect(ended).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
  expect(readFileSync(join(cwd, "eval_tests.yaml"), "utf8")).toBe(PASSING_TESTS);
});
