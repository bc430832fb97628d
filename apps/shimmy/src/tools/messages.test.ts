// Tests the messages that shimmy's commands print for the most common mistakes of a function's author.
// A function is either a handler (a source file that shimmy loads and calls) or a program (a command that
// reads JSON-RPC calls itself).
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { startNode } from "@shimmy/tooling/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { createFolderWith, runShimmy } from "../../test/handlers.ts";
import { BUNDLE } from "../../test/serve.ts";

const TEST_FILE_TEXT = "tests: [{response: a, answer: a, expected_result: {is_correct: true}}]";
const AS_PROGRAM = ["--", process.execPath, "main.cjs"];

describe.each([[["invoke", "--response", "a", "--answer", "a"]], [["test"]], [["check"]]])(
  "shimmy %j",
  (command) => {
    /** Writes `source` to main.cjs, runs the command, expects exit status 1, and resolves to the output. */
    async function outputOfFailedRun(source, ...args) {
      const cwd = createFolderWith({ "main.cjs": source, "eval_tests.yaml": TEST_FILE_TEXT });
      const { status, stdout, stderr } = await runShimmy(cwd, ...command, ...args);
      expect(status).toBe(1);
      return stdout + stderr;
    }

    test.each([
      ["a handler", ["--handler", "main.cjs"]],
      ["a program", AS_PROGRAM],
    ])(
      "for %s, prints the lines of a syntax error once and in order, and does not blame JSON-RPC framing",
      async (_, args) => {
        const printed = await outputOfFailedRun("a mistake here", ...args);
        // Node prints the location, the source line, a caret and then the error.
        expect(printed).toMatch(/main.cjs:1\n.*a mistake here\n.*\^\n[\s|]*SyntaxError/);
        expect(printed.match(/a mistake here/g)).toHaveLength(1);
        expect(printed).not.toContain("framing");
      },
    );

    test("if the function returns an invalid result, prints the returned value", async () => {
      // The program skips Content-Length headers, and replies to every call with the string "right".
      const program = `require("readline").createInterface(process.stdin).on("line", (line) =>
      line[0] === "{" && console.log(JSON.stringify({ id: JSON.parse(line).id, result: "right" })))`;
      expect(await outputOfFailedRun(program, ...AS_PROGRAM)).toMatch(
        /result is invalid: .*The function returned "right"/,
      );
      expect(await outputOfFailedRun('module.exports = () => "right"', "--handler", "main.cjs")).toMatch(
        /must return true, false or an object .* returned 'right'/,
      );
    });

    test("suggests --handler for a program that only defines a function and exits", async () => {
      const printed = await outputOfFailedRun("module.exports = () => true;", ...AS_PROGRAM);
      expect(printed.match(/run it as a handler: --handler main.cjs/g)).toHaveLength(1);
    });
  },
);

test.each([
  [{ python3: "", "python3.exe": "" }, '"python3" is on PATH, so use that instead'],
  [{}, "install Python"],
])("if python is not found and PATH holds the files %j, the error says what to do", async (files, advice) => {
  const env = { PATH: createFolderWith(files) };
  for (const name of Object.keys(files)) chmodSync(join(env.PATH, name), 0o755);
  const { stderr } = await startNode([BUNDLE, "check", "--", "python", "main.py"], { env }).ended;
  expect(stderr).toContain(advice);
});

test("if the port is in use, dev suggests --port", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");
  const cwd = createFolderWith({ "evaluation.mjs": "export default () => true;" });
  expect(await runShimmy(cwd, "dev", "--port", String(server.address().port))).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/already in use; .* choose another with --port/),
  });
});

// The `(?! \()` in each pattern checks that the flag's name is not appended a second time.
test.each([
  ["request", "x".repeat(3000), /the request body is larger than 2000 bytes \(--max-message-size\)(?! \()/],
  ["reply", "x", /reply is too large: the limit is 2000 bytes \(--max-message-size\)(?! \()/],
])(
  "the error for a %s that is too large names the flag that sets the limit",
  async (_, response, message) => {
    const cwd = createFolderWith({
      "evaluation.mjs": 'export default () => ({ is_correct: true, feedback: "x".repeat(3000) });',
    });
    const args = ["--max-message-size", "2000", "--response", response, "--answer", "x"];
    const { stdout, stderr } = await runShimmy(cwd, "invoke", ...args);
    expect(stdout + stderr).toMatch(message);
  },
);

test("a timeout names --worker-start-timeout if the function may still have been starting", async () => {
  const cwd = createFolderWith({ "main.cjs": "setInterval(() => {}, 1000);" });
  const timeouts = ["--worker-start-timeout", "200ms", "--worker-send-timeout", "200ms"];
  const request = ["--response", "a", "--answer", "a"];
  const { stdout, stderr } = await runShimmy(cwd, "invoke", ...timeouts, ...request, ...AS_PROGRAM);
  expect(stdout + stderr).toContain("a longer start timeout (--worker-start-timeout)");
});
