// The program under test must recognise a function's reply among the function's other output, whichever JSON
// and I/O libraries the function uses. Options such as `stdout` and `reply` control the test function; see
// test-function/behaviour.ts.

import { expectEqual, expectError, expectEvalSucceeds, expectResult, expectThat } from "../harness/expect.ts";
import { RPC_TRANSPORTS } from "../transports.ts";
import { type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

export const replies: Scenario[] = [
  {
    name: "a JSON log line with the call's id is not mistaken for the reply, even if it has a result field",
    requires: ["handshakes", "output-log"],
    async run(fixture) {
      const program = await fixture.start({ behaviour: { framing: "lenient-lines" } });
      for (const fields of ['"result":{"is_correct":true}', '"msg":"start"', '"error":"retrying"']) {
        const stdout = `{"level":"info","id":$ID,${fields}}\n`;
        expectResult(await fixture.client.evaluate(1, 2, { stdout }), { is_correct: false });
      }
      await program.waitForLog("retrying");
      // Unlike the log lines above, this message has the key `jsonrpc`, so it must be taken as the reply. The
      // reply is invalid, because it has neither a result nor an error.
      const reply = '{"jsonrpc":"2.0","id":$ID}';
      expectError(fixture, await fixture.client.evaluate(1, 1, { reply }), "INVALID_RESULT");
    },
  },
  {
    name: "a reply is matched to its call even if its id is in exponent notation",
    transports: RPC_TRANSPORTS,
    requires: ["handshakes"],
    async run(fixture) {
      await fixture.start({ behaviour: { exponentIds: true } });
      // Exponent notation drops trailing zeros: 1230000000 becomes 1.23E9. Fifty calls make it very likely
      // that some id ends in a zero.
      for (let call = 0; call < 50; call++) await expectEvalSucceeds(fixture);
    },
  },
  {
    name: "Unicode line separators are escaped in a call that is sent as one line",
    transports: ["stdio", "ipc", "tcp"],
    requires: ["handshakes"],
    async run(fixture) {
      const framing = fixture.transport === "stdio" ? "lenient-lines" : undefined;
      await fixture.start({ behaviour: { crashesOnLineSeparators: true, framing } });
      const text = "a\u2028b\u2029c\u0085d";
      expectResult(await fixture.client.evaluate(text, text, { echo: true }), {
        is_correct: true,
        echo: text,
      });
    },
  },
  {
    name: "a function's error is logged as a warning, and a long message is truncated",
    transports: ["stdio", "file"],
    requires: ["request-log"],
    async run(fixture) {
      const program = await fixture.start();
      const reply = `{"jsonrpc":"2.0","id":$ID,"error":{"message":"no such unit ${"x".repeat(10_000)}"}}`;
      expectError(fixture, await fixture.client.evaluate(1, 1, { reply }), "FUNCTION_ERROR");
      // An error in the call for a case (an alternative answer) must be logged too.
      await fixture.client.evaluate(1, 2, {
        cases: [{ answer: 1, feedback: "", params: { fault: "error" } }],
      });
      // The test function sends this message when `fault` is "error".
      await program.waitForLog("error from the function");
      const line = program.findLogLine("no such unit") ?? "{}";
      expectEqual("the level of the error's log line", JSON.parse(line).level, "warn");
      expectThat(line.length < 2000, `expected a log line of under 2,000 characters, got ${line.length}`);
    },
  },
  {
    name: "a call that is too long for lf_toolkit fails the request, even during a case, and the error names the limit",
    transports: ["ipc"],
    // "lost-cases" is the feature of failing a request if a case that got no result could have changed the
    // mark.
    requires: ["lost-cases", "request-log"],
    async run(fixture) {
      const program = await fixture.start({
        env: SHORT_SEND_TIMEOUT,
        behaviour: { splitsLongMessages: true },
      });
      // lf_toolkit, Lambda Feedback's Python SDK, reads at most 4,095 bytes of a call on a socket. This text
      // fits in a call once, but not twice.
      const long = "x".repeat(2500);
      expectError(fixture, await fixture.client.evaluate(long, long), "FUNCTION_ERROR", /lf_toolkit .* 4095/);
      await program.waitForLog("lf_toolkit");
      // This request makes two calls. The first has the text only in `params.cases`, so it fits. The second
      // is for the case (an alternative answer), and is too long because it also has the text as `answer`.
      const httpResponse = await fixture.client.evaluate(1, 2, { cases: [{ answer: long, mark: 1 }] });
      expectError(fixture, httpResponse, "FUNCTION_ERROR", /lf_toolkit/);
    },
  },
];
