import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { openStream } from "../harness/audiences.ts";
import { describe, expectError, expectSame, expectService, expectThat } from "../harness/expect.ts";
import { LOOPBACK } from "../harness/ports.ts";
import { RuntimeApi } from "../harness/runtime-api.ts";
import type { Trial } from "../harness/trial.ts";
import { evaluation } from "./mued-messages.ts";
import { type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

const SECRET = "what the student wrote";
const CRASH = { response: SECRET, answer: 1, params: { fault: "exit", stderr: `${SECRET}\n` } };
const TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";

async function expectMetrics({ client }: Trial, expected: Record<string, number>): Promise<string> {
  const { text } = await client.get("/metrics");
  const samples = new Map(
    text.split("\n").map((line) => line.replace(/^shimmy_/, "").split(" ") as [string, string]),
  );
  for (const [series, value] of Object.entries(expected))
    expectSame(series, Number(samples.get(series)), value);
  return text;
}

async function startSentry({ changes, ending }: Trial): Promise<{ SENTRY_DSN: string; reports: string[] }> {
  const reports: string[] = [];
  const server = createServer(async (request, response) => {
    reports.push(`${request.url}\n${await text(request).catch(() => "")}`);
    response.end("{}");
    changes.notify();
  });
  await once(server.listen(0, LOOPBACK), "listening");
  ending.addEventListener("abort", () => server.close().closeAllConnections());
  return { SENTRY_DSN: `http://key@${LOOPBACK}:${(server.address() as AddressInfo).port}/7`, reports };
}

export const monitoring: Scenario[] = [
  {
    name: "metrics count requests, cases and restarts, and hold no caller's text",
    needs: ["metrics"],
    async run(trial) {
      const { client } = trial;
      await trial.start({ env: SHORT_SEND_TIMEOUT });
      const cases = [2, 3].map((answer) => ({ answer, feedback: "" }));
      await client.evaluate(0, 1, { cases });
      await client.post("{}", { path: "/callers-text", headers: { command: "callers-text" } });
      for (const fault of ["exit", "hang"] as const) await client.evaluate(1, 1, { fault });
      await expectService(trial);
      const all = await expectMetrics(trial, {
        'requests_total{command="eval",outcome="ok"}': 2,
        'requests_total{command="eval",outcome="timeout"}': 1,
        'requests_total{command="unknown",outcome="invalid_command"}': 1,
        'function_duration_seconds_count{command="eval"}': 4,
        'worker_restarts_total{cause="crash"}': 1,
        'worker_restarts_total{cause="timeout"}': 1,
        worker_start_duration_seconds_count: 3,
        case_evaluations_total: 2,
      });
      expectThat(!all.includes("callers-text"), "a label holds a caller's text");
    },
  },
  {
    name: "metrics show the queue and the workers, and Server-Timing splits the time",
    needs: ["metrics"],
    async run(trial) {
      await trial.start();
      const held = await trial.client.submit("held", { hold: true });
      const { worker } = await trial.watch.call("held");
      await trial.client.submit("waiting");
      await expectMetrics(trial, { queue_length: 1, 'workers{state="busy"}': 1, 'workers{state="idle"}': 0 });
      worker.release();
      const answer = await held.answer;
      const timing = /^queue;dur=[\d.]+, function;dur=([\d.]+)/.exec(String(answer.headers["server-timing"]));
      expectThat(Number(timing?.[1]) > 0, `no Server-Timing on ${describe(answer)}`);
    },
  },
  {
    name: "metrics need the key",
    needs: ["metrics"],
    async run(trial) {
      await trial.start({ env: { AUTH_KEY: "k" } });
      expectError(trial, await trial.client.get("/metrics"), "UNAUTHORIZED");
    },
  },
  {
    name: "each request has one line in the log, streams too, and a response is there only at level debug",
    needs: ["request-log", "progress"],
    async run(trial) {
      const program = await trial.start();
      const headers = { "x-request-id": "mine", traceparent: `00-${TRACE}-00f067aa0ba902b7-01` };
      await trial.client.post({ response: SECRET, answer: SECRET }, { headers });
      await openStream(trial, "/evaluate", evaluation(SECRET, 1, { fault: "error" })).steps();
      await program.stop();
      const lines = program.log
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
      const [first, second, third] = lines.filter((line) => "status" in line);
      const { request_id: id, trace_id: trace, command, status, worker, total_ms: total } = first;
      expectSame(
        "the line",
        [id, trace, command, status, worker, total > 0],
        ["mine", TRACE, "eval", 200, 1, true],
      );
      expectSame("the other lines", [second.outcome, third], ["function_error", undefined]);
      expectThat(!program.log.includes(SECRET), "the log holds the response");

      const talkative = await trial.serve({ env: { LOG_LEVEL: "debug" } });
      await trial.client.evaluate(SECRET, 1);
      await talkative.logs(SECRET);
    },
  },
  ...["production", "development"].map(
    (LOG_FORMAT): Scenario => ({
      name: `a function's output forges no ${LOG_FORMAT} log line, and sends no escape`,
      needs: ["output-log"],
      async run(trial) {
        const program = await trial.start({ env: { LOG_FORMAT } });
        const forgery = '{"level":"error","msg":"forged"}';
        await expectService(trial, {
          stderr: `a\r${forgery}\n${forgery}\n\u001b[2J\u009b2J\u202e end of output\n`,
        });
        await program.logs("end of output");
        expectThat(!program.log.includes(`\n${forgery}`), "the log holds a forged line");
        expectThat(!/(?!\n)[\p{Cc}\u202e]/u.test(program.log), "the log holds a control character");
      },
    }),
  ),
  {
    name: "a log that nobody reads stalls no request",
    needs: ["output-log"],
    async run(trial) {
      const program = await trial.start({ env: { FUNCTION_WORKER_MAX_REQUESTS: "1" } });
      program.readLog(false);
      trial.ending.addEventListener("abort", () => program.readLog(true));
      // Each fresh worker may log a burst, so together they pass any buffer.
      for (let call = 0; call < 12; call++)
        await expectService(trial, { flood: { stream: "stderr", bytes: 6e6, line: 4000 } });
      program.readLog(true);
      await program.logs("dropped");
    },
  },
  {
    name: "a crash is reported to Sentry, without the request or the function's output",
    needs: ["sentry"],
    async run(trial) {
      const { SENTRY_DSN, reports } = await startSentry(trial);
      const program = await trial.start({ env: { SENTRY_DSN, SENTRY_ENVIRONMENT: "exams" } });
      await expectService(trial);
      await trial.client.post(CRASH);
      await program.stop();
      const [report = "", ...more] = reports;
      const lacking = ["/api/7/envelope/", '"environment":"exams"', "exited with status 1"].filter(
        (part) => !report.includes(part),
      );
      expectSame("what the report lacks, and further reports", [lacking, more], [[], []]);
      expectThat(!report.includes(SECRET), "the report holds the response");
    },
  },
  {
    name: "on Lambda a report is sent before the next poll",
    needs: ["sentry", "lambda"],
    async run(trial) {
      const { SENTRY_DSN, reports } = await startSentry(trial);
      const { api } = await RuntimeApi.launch(trial, { env: { SENTRY_DSN } });
      await api.post(CRASH);
      await api.polled();
      expectSame("reports", reports.length, 1);
    },
  },
];
