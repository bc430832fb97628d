import { TRANSPORTS, WIRES } from "../features.ts";
import { describe, expectError, expectResult, expectService, expectThat } from "../harness/expect.ts";
import { type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

const latin1 = (text: string, encoding: BufferEncoding) => Buffer.from(text, encoding).toString("latin1");

export const results: Scenario[] = [
  {
    name: "a function's error is passed on",
    wires: WIRES,
    async run(trial) {
      await trial.start();
      const answer = await trial.client.evaluate(1, 1, { fault: "error" });
      expectError(trial, answer, "FUNCTION_ERROR", /"error_thrown":{"code":-32000/);
      expectThat(answer.text.includes("the function objects"), `its message is lost: ${describe(answer)}`);
      await expectService(trial);
    },
  },
  {
    name: "a result that breaks the schema is no mark",
    async run(trial) {
      await trial.start();
      for (const result of [
        '{"is_correct":"true"}',
        "{}",
        '{"is_correct":true,"feedback":1}',
        "[]",
        "null",
      ]) {
        expectError(trial, await trial.client.evaluate(1, 1, { result }), "INVALID_RESULT");
      }
      await expectService(trial);
    },
  },
  {
    name: '"error":null beside a result is no error',
    wires: ["stdio", "tcp"],
    async run(trial) {
      await trial.start();
      const result = '{"is_correct":true},"error":null';
      expectResult(await trial.client.evaluate(1, 1, { result }), { is_correct: true });
    },
  },
  {
    name: "a reply for another call is never passed on",
    wires: TRANSPORTS,
    async run(trial) {
      await trial.start({ env: SHORT_SEND_TIMEOUT });
      const reply = '{"jsonrpc":"2.0","id":999999,"result":{"is_correct":true}}';
      const answer = await trial.client.evaluate(1, 2, { reply });
      expectThat(answer.status >= 500, `expected an error, got ${describe(answer)}`);
      await expectService(trial);
    },
  },
  {
    name: "something unfinished after a reply harms no later call",
    wires: ["ipc", "tcp"],
    async run(trial) {
      await trial.start({ env: SHORT_SEND_TIMEOUT });
      const reply = '{"jsonrpc":"2.0","id":$ID,"result":{"is_correct":false}}[1,{';
      expectResult(await trial.client.evaluate(1, 2, { reply }), { is_correct: false });
      await expectService(trial);
    },
  },
  {
    name: "an empty response file is an error",
    wires: ["file"],
    async run(trial) {
      await trial.start();
      expectError(trial, await trial.client.evaluate(1, 1, { reply: "" }), "INVALID_RESULT", /empty/);
    },
  },
  {
    name: "a failed process is no mark, whatever its file holds",
    wires: ["file"],
    async run(trial) {
      await trial.start();
      expectError(
        trial,
        await trial.client.evaluate(1, 1, { status: 3 }),
        "FUNCTION_CRASHED",
        /"exit_code":3/,
      );
      const withMessage = await trial.client.evaluate(1, 1, { fault: "error", status: 3 });
      expectError(trial, withMessage, "FUNCTION_ERROR", /the function objects/);
    },
  },
  {
    name: "a response file may have a byte-order mark, and no command",
    wires: ["file"],
    needs: ["encodings"],
    async run(trial) {
      await trial.start();
      for (const encoding of ["utf8", "utf16le"] as const) {
        const reply = latin1('\ufeff{"result":{"is_correct":true,"feedback":"é"}}\r\n', encoding);
        expectResult(await trial.client.evaluate(1, 1, { reply }), { feedback: "é" });
      }
    },
  },
];
