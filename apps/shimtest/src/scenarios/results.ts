// How the program under test validates a function's result, and passes on the function's errors. Options such
// as `result` and `reply` control the test function; see test-function/behaviour.ts.

import {
  describeHttpResponse,
  expectError,
  expectEvalSucceeds,
  expectResult,
  expectThat,
} from "../harness/expect.ts";
import { ALL_TRANSPORTS, RPC_TRANSPORTS } from "../transports.ts";
import { type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

/** Encodes `text`, and returns the bytes as the Latin-1 string that the `reply` option expects. */
const toRawBytes = (text: string, encoding: BufferEncoding) => Buffer.from(text, encoding).toString("latin1");

export const results: Scenario[] = [
  {
    name: "a function's error is passed on to the client, with its code and message",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      await fixture.start();
      const httpResponse = await fixture.client.evaluate(1, 1, { fault: "error" });
      expectError(fixture, httpResponse, "FUNCTION_ERROR", /"error_thrown":{"code":-32000/);
      expectThat(
        httpResponse.text.includes("error from the function"),
        `the function's message is missing from ${describeHttpResponse(httpResponse)}`,
      );
      await expectEvalSucceeds(fixture);
    },
  },
  {
    name: "a result that violates the schema is an error",
    async run(fixture) {
      await fixture.start();
      for (const result of [
        '{"is_correct":"true"}',
        "{}",
        '{"is_correct":true,"feedback":1}',
        "[]",
        "null",
      ]) {
        expectError(fixture, await fixture.client.evaluate(1, 1, { result }), "INVALID_RESULT");
      }
      await expectEvalSucceeds(fixture);
    },
  },
  {
    name: 'a reply that has both a result and "error":null counts as a success',
    transports: ["stdio", "tcp"],
    async run(fixture) {
      await fixture.start();
      // The test function pastes this text after `"result":`, so the reply also gets an `error` field.
      const result = '{"is_correct":true},"error":null';
      expectResult(await fixture.client.evaluate(1, 1, { result }), { is_correct: true });
    },
  },
  {
    name: "a reply with the wrong id is never passed on to the client",
    transports: RPC_TRANSPORTS,
    async run(fixture) {
      // The program may ignore the reply and wait until the call times out.
      await fixture.start({ env: SHORT_SEND_TIMEOUT });
      const reply = '{"jsonrpc":"2.0","id":999999,"result":{"is_correct":true}}';
      const httpResponse = await fixture.client.evaluate(1, 2, { reply });
      expectThat(httpResponse.status >= 500, `expected an error, got ${describeHttpResponse(httpResponse)}`);
      await expectEvalSucceeds(fixture);
    },
  },
  {
    name: "an incomplete message after a reply does not affect later calls",
    transports: ["ipc", "tcp"],
    async run(fixture) {
      await fixture.start({ env: SHORT_SEND_TIMEOUT });
      // `[1,{` is the incomplete message. The test function replaces `$ID` with the call's id.
      const reply = '{"jsonrpc":"2.0","id":$ID,"result":{"is_correct":false}}[1,{';
      expectResult(await fixture.client.evaluate(1, 2, { reply }), { is_correct: false });
      await expectEvalSucceeds(fixture);
    },
  },
  {
    name: "an empty response file is an error",
    transports: ["file"],
    async run(fixture) {
      await fixture.start();
      expectError(fixture, await fixture.client.evaluate(1, 1, { reply: "" }), "INVALID_RESULT", /empty/);
    },
  },
  {
    name: "a non-zero exit status is an error, even with a valid response file",
    transports: ["file"],
    async run(fixture) {
      await fixture.start();
      expectError(
        fixture,
        await fixture.client.evaluate(1, 1, { status: 3 }),
        "FUNCTION_CRASHED",
        /"exit_code":3/,
      );
      // If the response file holds an error, the client gets that error instead of FUNCTION_CRASHED.
      const errorResponse = await fixture.client.evaluate(1, 1, { fault: "error", status: 3 });
      expectError(fixture, errorResponse, "FUNCTION_ERROR", /error from the function/);
    },
  },
  {
    name: "a response file may have a byte-order mark, and may omit the command field",
    transports: ["file"],
    requires: ["encodings"],
    async run(fixture) {
      await fixture.start();
      for (const encoding of ["utf8", "utf16le"] as const) {
        const reply = toRawBytes('\ufeff{"result":{"is_correct":true,"feedback":"é"}}\r\n', encoding);
        expectResult(await fixture.client.evaluate(1, 1, { reply }), { feedback: "é" });
      }
    },
  },
];
