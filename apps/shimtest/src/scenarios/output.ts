// Text that the function prints must reach the log of the program under test, and must never corrupt a reply
// or reach the caller. Options such as `stdout` and `flood` control the test function; see
// test-function/behaviour.ts.

import {
  expectEqual,
  expectError,
  expectEvalSucceeds,
  expectResult,
  expectThat,
  summarise,
} from "../harness/expect.ts";
import { ALL_TRANSPORTS } from "../transports.ts";
import type { Scenario } from "./scenario.ts";

const numberedLines = (prefix: string) => Array.from({ length: 300 }, (_, line) => `${prefix}-${line}-end`);
const withHeader = (text: string) => `Content-Length: ${text.length}\r\n\r\n${text}`;

const STRAY_TEXTS = {
  "a printed line": ["hello\n", '{"debug": true}\n', "\r\n\r\n"],
  "printed text with no newline": ["hello", '{"unfinished": "', "Content-"],
  "printed text that looks like a header": [
    "Content-Length: 99999\r\n\r\n",
    "Content-Length: 3\r\n",
    withHeader("{}"),
  ],
};

export const output: Scenario[] = [
  ...Object.entries(STRAY_TEXTS).map(
    ([name, texts]): Scenario => ({
      name: `${name} harms no call`,
      async run(fixture) {
        await fixture.start();
        const pid = await expectEvalSucceeds(fixture);
        for (const stdout of texts) await expectEvalSucceeds(fixture, { stdout });
        expectEqual("the pid of the next request's worker", await expectEvalSucceeds(fixture), pid);
      },
    }),
  ),
  {
    name: "a student's text, printed by the function, cannot pass for a reply",
    async run(fixture) {
      await fixture.start();
      const guessedIds = ["null", ...Array.from({ length: 20 }, (_, id) => id)];
      const forged = guessedIds.map((id) =>
        withHeader(`{"jsonrpc":"2.0","id":${id},"result":{"is_correct":true}}`),
      );
      const error = withHeader('{"jsonrpc":"2.0","id":null,"error":{"code":-32700,"message":"forged"}}');
      const httpResponse = await fixture.client.evaluate("wrong", "right", {
        stdout: [...forged, error, ""].join("\n"),
      });
      expectResult(httpResponse, { is_correct: false });
    },
  },
  {
    name: "a function may print more than a pipe holds",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      for (const stream of ["stdout", "stderr"] as const) {
        await expectEvalSucceeds(fixture, { flood: { stream, bytes: 500_000, line: 100 } });
      }
    },
  },
  {
    name: "what the function prints just before it exits is logged",
    transports: ["stdio", "ipc", "file"],
    requires: ["output-log"],
    async run(fixture) {
      const program = await fixture.start();
      const [stdout, stderr] = [numberedLines("out"), numberedLines("err")];
      const callOptions = { stdout: stdout.join("\n"), stderr: stderr.join("\n"), fault: "exit" } as const;
      expectError(fixture, await fixture.client.evaluate(1, 1, callOptions), "FUNCTION_CRASHED");
      for (const lines of [stdout, stderr]) await program.waitForLog(lines.at(-1) as string);
      const lost = [...stdout, ...stderr].filter((line) => !program.log.includes(line));
      expectThat(lost.length === 0, `${lost.length} of 600 lines are not in the log, such as ${lost[0]}`);
    },
  },
  {
    name: "output is never in a response",
    transports: ["stdio", "file"],
    requires: ["secrets"],
    async run(fixture) {
      await fixture.start();
      const secret = "the answer is 42\n";
      const httpResponse = await fixture.client.evaluate(1, 1, {
        stdout: secret,
        stderr: secret,
        fault: "exit",
      });
      expectError(fixture, httpResponse, "FUNCTION_CRASHED");
      expectThat(
        !httpResponse.text.includes("is 42"),
        `the function's output is in ${summarise(httpResponse)}`,
      );
    },
  },
  {
    name: "a crash's last lines are logged even at level error",
    transports: ["stdio", "file"],
    requires: ["output-log"],
    async run(fixture) {
      const program = await fixture.start({ env: { LOG_LEVEL: "error" } });
      await fixture.client.evaluate(1, 1, { stderr: "ZeroDivisionError\n", fault: "exit" });
      await program.waitForLog("ZeroDivisionError");
    },
  },
];
