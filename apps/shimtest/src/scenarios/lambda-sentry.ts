// Error reporting on AWS Lambda when Sentry is slow or rejects the reports. A poll is a request from the
// program under test for its next event.

import { expectEqual, expectError, expectResult, expectThat } from "../harness/expect.ts";
import { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";
import { startFakeSentry } from "../harness/fake-sentry.ts";
import { allRequire } from "./scenario.ts";

/**
 * Builds a request whose response matches the answer. If `fault` is given, the test function fails in that
 * way; see test-function/behaviour.ts.
 */
const evalRequest = (fault?: string) => ({ response: "x", answer: "x", params: { fault } });

export const lambdaSentry = allRequire("sentry", [
  {
    name: "after a timeout, the program polls for the next event without waiting for an unresponsive Sentry server",
    transports: ["stdio", "file"],
    requires: ["lambda-timing"],
    async run(fixture) {
      const { env, reports } = await startFakeSentry(fixture, "silent");
      const { api } = await FakeRuntimeApi.launch(fixture, { env });
      await api.waitForPolls();
      expectError(fixture, await api.post(evalRequest("hang"), { timeLeftMs: 1500 }), "TIMEOUT");
      await api.waitForPolls();
      const report = await fixture.waiter.until("the report", () => reports[0]);
      // The program should poll again by the invocation's deadline, which is well before it gives up on the
      // report. So the report's connection should still be open when the next event gets its reply. That
      // event is an invalid request, so that its reply does not have to wait for a new worker.
      const next = await api.post({});
      expectThat(
        !report.serverResponse.destroyed,
        "the program polled only after it had given up on the report",
      );
      expectError(fixture, next, "INVALID_REQUEST");
      expectResult(await api.post(evalRequest()), { is_correct: true });
    },
  },
  {
    name: "if Sentry rejects the key in SENTRY_DSN, the problem is logged only once",
    async run(fixture) {
      const { env, reports } = await startFakeSentry(fixture, 401);
      const { api, program } = await FakeRuntimeApi.launch(fixture, { env });
      for (let crash = 0; crash < 2; crash++) await api.post(evalRequest("exit"));
      await api.waitForPolls();
      await program.stop();
      expectEqual("the number of Sentry reports", reports.length, 2);
      expectEqual("mentions of SENTRY_DSN in the log", program.log.match(/SENTRY_DSN/g)?.length, 1);
    },
  },
]);
