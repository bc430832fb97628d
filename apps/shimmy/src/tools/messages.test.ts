// What the tools say about an author's most common mistakes.
import { once } from "node:events";
import { createServer } from "node:net";
import { startNode } from "@shimmy/tooling/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { folderWith, runShimmy } from "../../test/handlers.ts";
import { BUNDLE } from "../../test/serve.ts";

const TESTS = "tests: [{response: a, answer: a, expected_result: {is_correct: true}}]";
const AS_PROGRAM = ["--", process.execPath, "main.cjs"];

describe.each([[["invoke", "--response", "a", "--answer", "a"]], [["test"]], [["check"]]])(
  "%j",
  (command) => {
    async function failureOf(source, ...args) {
      const cwd = folderWith({ "main.cjs": source, "eval_tests.yaml": TESTS });
      const { status, stdout, stderr } = await runShimmy(cwd, ...command, ...args);
      expect(status).toBe(1);
      return stdout + stderr;
    }

    test.each([
      ["a handler", ["--handler", "main.cjs"]],
      ["a program", AS_PROGRAM],
    ])("shows a syntax error in %s once, in order, without advice about framing", async (_, args) => {
      const printed = await failureOf("a mistake here", ...args);
      expect(printed).toMatch(/main.cjs:1\n.*a mistake here\n.*\^\n[\s|]*SyntaxError/);
      expect(printed.match(/a mistake here/g)).toHaveLength(1);
      expect(printed).not.toContain("framing");
    });

    test("shows an invalid result", async () => {
      const program = `require("readline").createInterface(process.stdin).on("line", (line) =>
      line[0] === "{" && console.log(JSON.stringify({ id: JSON.parse(line).id, result: "right" })))`;
      expect(await failureOf(program, ...AS_PROGRAM)).toMatch(/result is invalid: .*It returned "right"/);
      expect(await failureOf('module.exports = () => "right"', "--handler", "main.cjs")).toMatch(
        /must return true, false or an object .* returned 'right'/,
      );
    });

    test("suggests running a program that exits at once as a handler", async () => {
      const printed = await failureOf("module.exports = () => true;", ...AS_PROGRAM);
      expect(printed.match(/run it as a handler: --handler main.cjs/g)).toHaveLength(1);
    });
  },
);

test.each([
  [{ python3: "", "python3.exe": "" }, '"python3" is there, so use that instead'],
  [{}, "install Python"],
])("if python is missing and PATH has %j, the error names the fix", async (files, advice) => {
  const env = { PATH: folderWith(files) };
  const { stderr } = await startNode([BUNDLE, "check", "--", "python", "main.py"], { env }).ended;
  expect(stderr).toContain(advice);
});

test("if the port is in use, the error names the flag", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");
  const cwd = folderWith({ "evaluation.mjs": "export default () => true;" });
  expect(await runShimmy(cwd, "dev", "--port", String(server.address().port))).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/already in use; .* choose another with --port/),
  });
});
