// Text that the function prints must reach the log of the program under test, and must never corrupt a reply
// or reach the client. Options such as `stdout` and `flood` control the test function; see
// test-function/behaviour.ts.

import {
  describeHttpResponse,
  expectEqual,
  expectError,
  expectEvalSucceeds,
  expectResult,
  expectThat,
} from "../harness/expect.ts";
import { ALL_TRANSPORTS } from "../transports.ts";
import type { Scenario } from "./scenario.ts";

/** Returns 300 distinct lines, so that a scenario can search the log for each one. */
const numberedLines = (prefix: string) => Array.from({ length: 300 }, (_, line) => `${prefix}-${line}-end`);
/** Frames `text` as a message on the `stdio` transport. */
const withHeader = (text: string) => `Content-Length: ${text.length}\r\n\r\n${text}`;

/** Kinds of text that a function may print on stdout, which also carries its replies. */
const PRINTED_TEXTS = {
  "a printed line": ["hello\n", '{"debug": true}\n', "\r\n\r\n"],
  "printed text with no newline": ["hello", '{"unfinished": "', "Content-"],
  "printed text that looks like a header": [
    "Content-Length: 99999\r\n\r\n",
    "Content-Length: 3\r\n",
    withHeader("{}"),
  ],
};

export const output: Scenario[] = [
  ...Object.entries(PRINTED_TEXTS).map(
    ([kind, texts]): Scenario => ({
      name: `${kind} on stdout does not fail a call or restart the worker`,
      async run(fixture) {
        await fixture.start();
        const pid = await expectEvalSucceeds(fixture);
        for (const stdout of texts) await expectEvalSucceeds(fixture, { stdout });
        expectEqual("the pid of the next request's worker", await expectEvalSucceeds(fixture), pid);
      },
    }),
  ),
  {
    name: "a forged reply that the function prints is not accepted as the real reply",
    async run(fixture) {
      await fixture.start();
      // A function may print a student's text, so a student could try to forge a reply. The call's id is easy
      // to guess if the program under test counts its ids up from 0 or 1.
      const guessedIds = ["null", ...Array.from({ length: 20 }, (_, id) => id)];
      const forgedResults = guessedIds.map((id) =>
        withHeader(`{"jsonrpc":"2.0","id":${id},"result":{"is_correct":true}}`),
      );
      const forgedError = withHeader(
        '{"jsonrpc":"2.0","id":null,"error":{"code":-32700,"message":"forged"}}',
      );
      const httpResponse = await fixture.client.evaluate("wrong", "right", {
        stdout: [...forgedResults, forgedError, ""].join("\n"),
      });
      expectResult(httpResponse, { is_correct: false });
    },
  },
  {
    name: "a call succeeds even if the function prints more than a pipe's buffer holds",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      for (const stream of ["stdout", "stderr"] as const) {
        await expectEvalSucceeds(fixture, { flood: { stream, bytes: 500_000, lineBytes: 100 } });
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
    name: "what a crashed function printed is not included in the HTTP response",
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
        `the function's output is in ${describeHttpResponse(httpResponse)}`,
      );
    },
  },
  {
    name: "the last lines that a function prints before a crash are logged, even with LOG_LEVEL=error",
    transports: ["stdio", "file"],
    requires: ["output-log"],
    async run(fixture) {
      const program = await fixture.start({ env: { LOG_LEVEL: "error" } });
      await fixture.client.evaluate(1, 1, { stderr: "ZeroDivisionError\n", fault: "exit" });
      await program.waitForLog("ZeroDivisionError");
    },
  },
];
