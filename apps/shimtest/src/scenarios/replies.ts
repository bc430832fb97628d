// Telling a reply from a function's other output, whichever libraries the function reads and writes with.
import { TRANSPORTS } from "../features.ts";
import { expectError, expectResult, expectSame, expectService, expectThat } from "../harness/expect.ts";
import { type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

export const replies: Scenario[] = [
  {
    name: "a log line with the call's id is not the reply, even with a result in it",
    needs: ["handshakes", "output-log"],
    async run(trial) {
      const program = await trial.start({ traits: { framing: "lenient-lines" } });
      for (const fields of ['"result":{"is_correct":true}', '"msg":"start"', '"error":"retrying"']) {
        const stdout = `{"level":"info","id":$ID,${fields}}\n`;
        expectResult(await trial.client.evaluate(1, 2, { stdout }), { is_correct: false });
      }
      await program.logs("retrying");
      const reply = '{"jsonrpc":"2.0","id":$ID}';
      expectError(trial, await trial.client.evaluate(1, 1, { reply }), "INVALID_RESULT");
    },
  },
  {
    name: "an id in exponent notation is the same id",
    wires: TRANSPORTS,
    needs: ["handshakes"],
    async run(trial) {
      await trial.start({ traits: { floatIds: true } });
      // About one id in ten ends in a zero, which this notation drops.
      for (let call = 0; call < 50; call++) await expectService(trial);
    },
  },
  {
    name: "Unicode line separators are escaped in a message that is one line",
    wires: ["stdio", "ipc", "tcp"],
    needs: ["handshakes"],
    async run(trial) {
      const framing = trial.wire === "stdio" ? "lenient-lines" : undefined;
      await trial.start({ traits: { splitsAtSeparators: true, framing } });
      const text = "a\u2028b\u2029c\u0085d";
      expectResult(await trial.client.evaluate(text, text, { echo: true }), { is_correct: true, echo: text });
    },
  },
  {
    name: "a function's error is logged as a warning, at a bounded length",
    wires: ["stdio", "file"],
    needs: ["request-log"],
    async run(trial) {
      const program = await trial.start();
      const reply = `{"jsonrpc":"2.0","id":$ID,"error":{"message":"no such unit ${"x".repeat(10_000)}"}}`;
      expectError(trial, await trial.client.evaluate(1, 1, { reply }), "FUNCTION_ERROR");
      await trial.client.evaluate(1, 2, { cases: [{ answer: 1, feedback: "", params: { fault: "error" } }] });
      await program.logs("the function objects");
      const line = program.log.split("\n").find((each) => each.includes("no such unit")) ?? "{}";
      expectSame("the level", JSON.parse(line).level, "warn");
      expectThat(line.length < 2000, `the line has ${line.length} characters`);
    },
  },
  {
    name: "a call that is too long for lf_toolkit names that limit, and never skips a case",
    wires: ["ipc"],
    needs: ["lost-cases", "request-log"],
    async run(trial) {
      const program = await trial.start({ env: SHORT_SEND_TIMEOUT, traits: { smallReads: true } });
      const long = "x".repeat(2500);
      expectError(trial, await trial.client.evaluate(long, long), "FUNCTION_ERROR", /lf_toolkit .* 4095/);
      await program.logs("lf_toolkit");
      // The case's answer is in its call twice, and in the first call once.
      const answer = await trial.client.evaluate(1, 2, { cases: [{ answer: long, mark: 1 }] });
      expectError(trial, answer, "FUNCTION_ERROR", /lf_toolkit/);
    },
  },
];
