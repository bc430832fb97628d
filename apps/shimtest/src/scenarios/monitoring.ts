// Scenarios for the metrics, log and Sentry error reports of the program under test. A request's params, such
// as `fault` and `stderr`, control the suite's evaluation function; see ../test-function/behaviour.ts.

import { openStream } from "../harness/event-stream.ts";
import {
  describeHttpResponse,
  expectEqual,
  expectError,
  expectEvalSucceeds,
  expectMetrics,
  expectThat,
} from "../harness/expect.ts";
import { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";
import { startFakeSentry } from "../harness/fake-sentry.ts";
import { parseJsonLog } from "../harness/json-log.ts";
import { evaluateRequest } from "./mued-messages.ts";
import { type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

const STUDENT_TEXT = "what the student wrote";
/** Makes the function print the student's response, and then exit with status 1. */
const CRASHING_REQUEST = {
  response: STUDENT_TEXT,
  answer: 1,
  params: { fault: "exit", stderr: `${STUDENT_TEXT}\n` },
};
const TRACE_ID = "4bf92f3577b34da6a3ce929d0e0e4736";

export const monitoring: Scenario[] = [
  {
    name: "metrics count requests, cases and restarts, and contain no text from a client",
    requires: ["metrics"],
    async run(fixture) {
      const { client } = fixture;
      await fixture.start({ env: SHORT_SEND_TIMEOUT });
      // Neither of these cases (alternative answers) matches, so both are evaluated.
      const cases = [2, 3].map((answer) => ({ answer, feedback: "" }));
      await client.evaluate(0, 1, { cases });
      // This path and command must not become metric labels, or clients could create any number of series.
      await client.post("{}", { path: "/client-text", headers: { command: "client-text" } });
      for (const fault of ["exit", "hang"] as const) await client.evaluate(1, 1, { fault });
      await expectEvalSucceeds(fixture);
      const metricsText = await expectMetrics(fixture, {
        'requests_total{command="eval",outcome="ok"}': 2,
        'requests_total{command="eval",outcome="timeout"}': 1,
        'requests_total{command="unknown",outcome="invalid_command"}': 1,
        // There is one sample for each eval request. The calls for its cases add none.
        'function_duration_seconds_count{command="eval"}': 4,
        'worker_restarts_total{cause="crash"}': 1,
        'worker_restarts_total{cause="timeout"}': 1,
        // The first worker started, and so did its replacements after the crash and the timeout.
        worker_start_duration_seconds_count: 3,
        case_evaluations_total: 2,
      });
      expectThat(
        !metricsText.includes("client-text"),
        "a metric contains the path or command that a client sent",
      );
    },
  },
  {
    name: "metrics show the queue length and worker states, and Server-Timing gives the queue and function times",
    requires: ["metrics"],
    async run(fixture) {
      await fixture.start();
      const held = await fixture.client.submit("held", { hold: true });
      const { worker } = await fixture.monitor.waitForCall("held");
      await fixture.client.submit("waiting");
      await expectMetrics(fixture, {
        queue_length: 1,
        'workers{state="busy"}': 1,
        'workers{state="idle"}': 0,
      });
      worker.release();
      const httpResponse = await held.httpResponse;
      const timing = /^queue;dur=[\d.]+, function;dur=([\d.]+)/.exec(
        String(httpResponse.headers["server-timing"]),
      );
      expectThat(
        Number(timing?.[1]) > 0,
        `expected a Server-Timing header with queue and function times, got ${describeHttpResponse(httpResponse)}`,
      );
    },
  },
  {
    name: "the shimmy_build_info metric gives the program's version",
    requires: ["metrics", "build-info"],
    async run(fixture) {
      await fixture.start();
      const { text } = await fixture.client.get("/metrics");
      const samplePattern = /^shimmy_build_info\{(.*,)?version="\d+\.\d+[^"]*".*\} 1$/m;
      expectThat(samplePattern.test(text), "there is no shimmy_build_info sample with a version");
    },
  },
  {
    name: "/metrics requires the API key",
    requires: ["metrics"],
    async run(fixture) {
      await fixture.start({ env: { AUTH_KEY: "k" } });
      expectError(fixture, await fixture.client.get("/metrics"), "UNAUTHORIZED");
    },
  },
  {
    name: "each request, streamed or not, logs one line, and the student's response is logged only at level debug",
    requires: ["request-log", "progress"],
    async run(fixture) {
      const program = await fixture.start();
      // A W3C `traceparent` header holds a version, the trace id, a span id and flags.
      const headers = { "x-request-id": "mine", traceparent: `00-${TRACE_ID}-00f067aa0ba902b7-01` };
      await fixture.client.post({ response: STUDENT_TEXT, answer: STUDENT_TEXT }, { headers });
      await openStream(fixture, "/evaluate", evaluateRequest(STUDENT_TEXT, 1, { fault: "error" })).steps();
      await program.stop();
      const lines = parseJsonLog(program.log);
      // Only a request's log line has a `status` field.
      const [evalLine, streamLine, extraLine] = lines.filter((line) => "status" in line);
      const { request_id: id, trace_id: trace, command, status, worker, total_ms: total } = evalLine;
      expectEqual(
        "request_id, trace_id, command, status, worker and total_ms > 0 in the first request's log line",
        [id, trace, command, status, worker, total > 0],
        ["mine", TRACE_ID, "eval", 200, 1, true],
      );
      expectEqual(
        "the streamed request's outcome, and any extra log line",
        [streamLine.outcome, extraLine],
        ["function_error", undefined],
      );
      expectThat(!program.log.includes(STUDENT_TEXT), "the log contains the student's response");

      const debugProgram = await fixture.startServer({ env: { LOG_LEVEL: "debug" } });
      await fixture.client.evaluate(STUDENT_TEXT, 1);
      await debugProgram.waitForLog(STUDENT_TEXT);
    },
  },
  ...["production", "development"].map(
    (LOG_FORMAT): Scenario => ({
      name: `a function's output cannot forge a line or send terminal escapes in the ${LOG_FORMAT} log format`,
      requires: ["output-log"],
      async run(fixture) {
        const program = await fixture.start({ env: { LOG_FORMAT } });
        const forgery = '{"level":"error","msg":"forged"}';
        // Both \u001b[2J and \u009b2J clear a terminal, and \u202e makes text run from right to left.
        await expectEvalSucceeds(fixture, {
          stderr: `a\r${forgery}\n${forgery}\n\u001b[2J\u009b2J\u202e end of output\n`,
        });
        await program.waitForLog("end of output");
        expectThat(!program.log.includes(`\n${forgery}`), "the log contains a forged line");
        // The pattern matches \u202e, and every control character other than a newline.
        expectThat(!/(?!\n)[\p{Cc}\u202e]/u.test(program.log), "the log contains a control character");
      },
    }),
  ),
  {
    name: "requests still succeed while nothing reads the program's log",
    requires: ["output-log"],
    async run(fixture) {
      const program = await fixture.start({ env: { FUNCTION_WORKER_MAX_REQUESTS: "1" } });
      program.pauseLog();
      // Also resume reading during clean-up, in case the scenario fails while the log is paused.
      fixture.signal.addEventListener("abort", () => program.resumeLog());
      // The program may limit how much it logs for each worker. FUNCTION_WORKER_MAX_REQUESTS gives each call
      // a new worker, so that 12 calls of 6 MB each can still overflow the log's buffer.
      for (let call = 0; call < 12; call++)
        await expectEvalSucceeds(fixture, { flood: { stream: "stderr", bytes: 6e6, lineBytes: 4000 } });
      program.resumeLog();
      // The program must report that it dropped log lines.
      await program.waitForLog("dropped");
    },
  },
  {
    name: "a crash is reported to Sentry, without the request or the function's output",
    requires: ["sentry"],
    async run(fixture) {
      const { env, reports } = await startFakeSentry(fixture);
      const program = await fixture.start({ env: { ...env, SENTRY_ENVIRONMENT: "exams" } });
      await expectEvalSucceeds(fixture);
      await fixture.client.post(CRASHING_REQUEST);
      // Stopping makes the program send any pending reports.
      await program.stop();
      const [report = "", ...extraReports] = reports.map(({ text }) => text);
      // The fake Sentry server's project id is 7.
      const missing = ["/api/7/envelope/", '"environment":"exams"', "exited with status 1"].filter(
        (part) => !report.includes(part),
      );
      expectEqual(
        "the text missing from the report, and any extra reports",
        [missing, extraReports],
        [[], []],
      );
      expectThat(!report.includes(STUDENT_TEXT), "the report contains the student's response");
    },
  },
  {
    name: "on Lambda, a crash is reported to Sentry before the program polls for the next event",
    requires: ["sentry", "lambda"],
    async run(fixture) {
      const { env, reports } = await startFakeSentry(fixture);
      const { api } = await FakeRuntimeApi.launch(fixture, { env });
      await api.post(CRASHING_REQUEST);
      await api.waitForPolls();
      expectEqual("the number of Sentry reports", reports.length, 1);
    },
  },
];
