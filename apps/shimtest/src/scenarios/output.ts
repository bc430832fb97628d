import { WIRES } from "../features.ts";
import {
  describe,
  expectError,
  expectResult,
  expectSame,
  expectService,
  expectThat,
} from "../harness/expect.ts";
import type { Scenario } from "./scenario.ts";

const numbered = (prefix: string) => Array.from({ length: 300 }, (_, line) => `${prefix}-${line}-end`);
const framed = (text: string) => `Content-Length: ${text.length}\r\n\r\n${text}`;

const STRAY_TEXTS = {
  "a printed line": ["hello\n", '{"debug": true}\n', "\r\n\r\n"],
  "printed text with no newline": ["hello", '{"unfinished": "', "Content-"],
  "printed text that looks like a header": [
    "Content-Length: 99999\r\n\r\n",
    "Content-Length: 3\r\n",
    framed("{}"),
  ],
};

export const output: Scenario[] = [
  ...Object.entries(STRAY_TEXTS).map(
    ([name, texts]): Scenario => ({
      name: `${name} harms no call`,
      async run(trial) {
        await trial.start();
        const worker = await expectService(trial);
        for (const stdout of texts) await expectService(trial, { stdout });
        expectSame("the process that serves next", await expectService(trial), worker);
      },
    }),
  ),
  {
    name: "a student's text, printed by the function, cannot pass for a reply",
    async run(trial) {
      await trial.start();
      const guesses = ["null", ...Array.from({ length: 20 }, (_, id) => id)];
      const forged = guesses.map((id) => framed(`{"jsonrpc":"2.0","id":${id},"result":{"is_correct":true}}`));
      const error = framed('{"jsonrpc":"2.0","id":null,"error":{"code":-32700,"message":"forged"}}');
      const answer = await trial.client.evaluate("wrong", "right", {
        stdout: [...forged, error, ""].join("\n"),
      });
      expectResult(answer, { is_correct: false });
    },
  },
  {
    name: "a function may print more than a pipe holds",
    wires: WIRES,
    async run(trial) {
      await trial.start();
      for (const stream of ["stdout", "stderr"] as const) {
        await expectService(trial, { flood: { stream, bytes: 500_000, line: 100 } });
      }
    },
  },
  {
    name: "output, then an exit: no line is lost",
    wires: ["stdio", "ipc", "file"],
    needs: ["output-log"],
    async run(trial) {
      const program = await trial.start();
      const [stdout, stderr] = [numbered("out"), numbered("err")];
      const orders = { stdout: stdout.join("\n"), stderr: stderr.join("\n"), fault: "exit" } as const;
      expectError(trial, await trial.client.evaluate(1, 1, orders), "FUNCTION_CRASHED");
      for (const lines of [stdout, stderr]) await program.logs(lines.at(-1) as string);
      const lost = [...stdout, ...stderr].filter((line) => !program.log.includes(line));
      expectThat(lost.length === 0, `${lost.length} of 600 lines are not in the log, such as ${lost[0]}`);
    },
  },
  {
    name: "output is never in a response",
    wires: ["stdio", "file"],
    needs: ["secrets"],
    async run(trial) {
      await trial.start();
      const secret = "the answer is 42\n";
      const answer = await trial.client.evaluate(1, 1, { stdout: secret, stderr: secret, fault: "exit" });
      expectError(trial, answer, "FUNCTION_CRASHED");
      expectThat(!answer.text.includes("is 42"), `the function's output is in ${describe(answer)}`);
    },
  },
  {
    name: "a crash's last lines are logged even at level error",
    wires: ["stdio", "file"],
    needs: ["output-log"],
    async run(trial) {
      const program = await trial.start({ env: { LOG_LEVEL: "error" } });
      await trial.client.evaluate(1, 1, { stderr: "ZeroDivisionError\n", fault: "exit" });
      await program.logs("ZeroDivisionError");
    },
  },
];
