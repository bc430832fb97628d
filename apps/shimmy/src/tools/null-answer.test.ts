import { expect, test } from "vitest";
import { createFolderWith, runShimmy } from "../../test/handlers.ts";

const FILES = {
  "evaluation.mjs": "export default (response, answer) => answer === null;",
  "class.csv": "response\na\n",
  "eval_tests.yaml": `tests:
  - {response: a, expected_result: {is_correct: true}}
  - {response: a, answer: null, expected_result: {is_correct: true}}`,
};

test.each([
  [["invoke", "--response", "a"], '"is_correct":true'],
  [["check", "--response", "a"], "marked the sample correct"],
  [["check"], "marked eval_tests.yaml:2 correct"],
  [["test"], "2 passed"],
  [["mark", "class.csv"], "a,true"],
])("with --allow-null-answer, shimmy %j calls the function with a null answer", async (command, expected) => {
  const { status, stdout } = await runShimmy(createFolderWith(FILES), ...command, "--allow-null-answer");
  expect([status, stdout]).toEqual([0, expect.stringContaining(expected)]);
});

test.each(["invoke", "check"])("without an answer, shimmy %s names the setting", async (command) => {
  const { stdout, stderr } = await runShimmy(createFolderWith(FILES), command, "--response", "a");
  expect(stdout + stderr).toContain("--allow-null-answer");
});
