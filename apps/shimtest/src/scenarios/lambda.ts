// These scenarios run the program under test as an AWS Lambda runtime, against a fake Runtime API.
// - A poll is the program's request to that API for the next event.
// - `api.post` sends the program an event that holds an HTTP request. `api.posts` is the other direction: it
//   lists the replies and errors that the program posted to the API.
// - Options such as `fault` and `hold` control the test function; see test-function/behaviour.ts.
import { setTimeout as sleep } from "node:timers/promises";
import {
  expectCleanExit,
  expectEqual,
  expectError,
  expectFailureExit,
  expectResult,
  expectThat,
  stopAndExpectCleanExit,
} from "../harness/expect.ts";
import { FakeRuntimeApi } from "../harness/fake-runtime-api.ts";
import type { Fixture, LaunchOptions } from "../harness/fixture.ts";
import { ALL_TRANSPORTS } from "../transports.ts";
import { lambdaApiFailures } from "./lambda-api-failures.ts";
import { lambdaFreeze } from "./lambda-freeze.ts";
import { correctRequest, expectCorrectMark } from "./lambda-helpers.ts";
import { lambdaInit } from "./lambda-init.ts";
import { lambdaSentry } from "./lambda-sentry.ts";
import { allRequire, pausedStart } from "./scenario.ts";

/** Lambda accepts a reply of at most 6 MiB plus 100 bytes. */
const MAX_REPLY_BYTES = 6_291_556;

/** Launches the program, and expects it to post an init error that contains `expectedText` and then fail. */
async function expectInitError(
  fixture: Fixture,
  env: LaunchOptions["env"],
  expectedText: string,
): Promise<void> {
  const { api, program } = await FakeRuntimeApi.launch(fixture, { env });
  await expectFailureExit(program);
  const [{ path = "", body = "{}", headers = {} } = {}] = api.posts;
  expectEqual("the path that the program posted to", path, "/init/error");
  const { errorMessage, errorType } = JSON.parse(body);
  expectThat(errorMessage.includes(expectedText), `${body} does not mention ${expectedText}`);
  expectEqual(
    "the Lambda-Runtime-Function-Error-Type header",
    headers["lambda-runtime-function-error-type"],
    errorType,
  );
}

export const lambda = allRequire("lambda", [
  {
    name: "valid and invalid events each get a reply, and SIGTERM leaves no process or file behind",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture);
      // The file interface starts a worker only when there is a call.
      if (fixture.transport !== "file") await fixture.monitor.waitForListeningCount(1);
      await expectCorrectMark(api);
      expectError(fixture, await api.post({ response: 1 }), "INVALID_REQUEST");
      await api.waitForPolls();
      await stopAndExpectCleanExit(fixture, program);
    },
  },
  {
    name: "a reply is posted with Content-Length and the invocation id, and the log has the request and trace ids",
    requires: ["lambda-ids", "output-log"],
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture);
      // "é" takes two bytes, so a Content-Length that counts characters would be wrong. The fake API gives
      // the first event the request id "request-1", and derives the invocation and trace ids from that.
      const httpResponse = await api.post(correctRequest("é", { echo: true, stdout: "printed\n" }));
      expectEqual("X-Request-Id", httpResponse.headers["X-Request-Id"], "request-1");
      const [{ headers = {}, body = "" } = {}] = api.posts;
      expectEqual("Content-Length", headers["content-length"], String(Buffer.byteLength(body)));
      expectEqual("the invocation's id", headers["lambda-runtime-invocation-id"], "invocation-of-request-1");
      await program.waitForLog("printed");
      const line = program.findLogLine("printed") ?? "";
      expectThat(
        line.includes('"request-1"') && line.includes("trace-of-request-1"),
        `the log line lacks the request id or the trace id: ${line}`,
      );
    },
  },
  {
    name: "on the file interface, each call gets the trace id of its own invocation, and never a stale one",
    transports: ["file"],
    requires: ["lambda-ids"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture, { env: { _X_AMZN_TRACE_ID: "Root=stale" } });
      const cases = [{ answer: "a", feedback: "", mark: 1 }];
      await api.post({ response: "a", answer: "b", params: { cases } });
      await api.post(correctRequest("x"), { isTraced: false });
      await expectCorrectMark(api);
      // The file interface starts a new worker for each call. The first request makes two calls: one for its
      // answer, and one for its case (an alternative answer).
      expectEqual(
        "_X_AMZN_TRACE_ID in each call",
        fixture.monitor.workers.map(({ env }) => env._X_AMZN_TRACE_ID ?? "unset"),
        ["Root=trace-of-request-1", "Root=trace-of-request-1", "unset", "Root=trace-of-request-3"],
      );
    },
  },
  {
    name: "an event in an unknown format gets an invocation error, and the next event is still handled",
    requires: ["lambda-shapes"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture);
      for (const event of ['{"Records":[]}', "not JSON"]) {
        const { path, body, headers } = await api.deliver(event);
        // The error must list the accepted event formats, which include API Gateway's.
        expectThat(
          path.endsWith("/error") && body.includes("API Gateway"),
          `expected an invocation error that mentions API Gateway, got ${path}: ${body}`,
        );
        expectThat(
          /^Runtime\.\w+$/.test(String(headers["lambda-runtime-function-error-type"])),
          "the Lambda-Runtime-Function-Error-Type header is not of the form Runtime.Name",
        );
      }
      // In a direct invocation, the event is the request's body, with no HTTP envelope.
      expectEqual(
        "the command in the reply to a direct invocation",
        JSON.parse((await api.deliver(correctRequest("x"))).body).command,
        "eval",
      );
    },
  },
  {
    name: "an invalid setting or a function program that does not exist is reported to Lambda as an init error that names the problem",
    requires: ["start-checks"],
    async run(fixture) {
      await expectInitError(fixture, { FUNCTION_MAX_PROCS: "many" }, "FUNCTION_MAX_PROCS");
      await expectInitError(fixture, { FUNCTION_COMMAND: "no-such-program" }, "no-such-program");
    },
  },
  {
    name: "the program waits for a worker to be ready before it polls for the first event",
    transports: ["stdio", "ipc"],
    requires: ["lambda-timing"],
    async run(fixture) {
      // The worker takes half a second to start, and then behaves normally.
      const { api } = await FakeRuntimeApi.launch(fixture, { behaviour: () => sleep(500, {}) });
      await api.waitForPolls();
      expectEqual("the worker's state at the first poll", fixture.monitor.workers[0]?.state, "listening");
    },
  },
  {
    name: "a worker that starts too slowly for the init phase is not restarted, and handles the first event",
    transports: ["stdio", "ipc"],
    requires: ["lambda-timing"],
    async run(fixture) {
      const { behaviour, resume } = pausedStart();
      const { api } = await FakeRuntimeApi.launch(fixture, {
        behaviour,
        env: { FUNCTION_WORKER_START_TIMEOUT: "1h" },
      });
      await api.waitForPolls();
      const pendingCheck = expectCorrectMark(api);
      resume();
      await pendingCheck;
      expectEqual("the number of workers started", fixture.monitor.workers.length, 1);
    },
  },
  {
    name: "requests get a 503 while the function cannot start, and succeed once it can",
    transports: ["ipc"],
    requires: ["ready"],
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture, { behaviour: { exitStatusAtStart: 3 } });
      expectError(fixture, await api.post(correctRequest("x")), "UNAVAILABLE", /"exit_code":3/);
      const { behaviour, resume } = pausedStart();
      const nextWorkerIndex = fixture.monitor.workers.length;
      fixture.monitor.behaviourFactory = behaviour;
      await fixture.monitor.waitForStartOfWorker(nextWorkerIndex);
      // Real Lambda freezes the instance between events. To imitate that, the worker finishes starting only
      // after the next event has been delivered.
      const pendingCheck = expectCorrectMark(api);
      await api.waitForDelivery();
      resume();
      await pendingCheck;
      await stopAndExpectCleanExit(fixture, program);
    },
  },
  {
    name: "a request that reaches the invocation's deadline gets a 504, even during a case, and the next request succeeds",
    transports: ["stdio", "file"],
    requires: ["lambda-timing"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture, { env: { FUNCTION_WORKER_SEND_TIMEOUT: "1h" } });
      await api.waitForPolls();
      const cases = [{ answer: "a", feedback: "", mark: 1, params: { fault: "hang" } }];
      // The first request hangs in its own call, and the second in the call for its case.
      for (const body of [
        correctRequest("a", { fault: "hang" }),
        { ...correctRequest("a", { cases }), answer: "b" },
      ]) {
        expectError(fixture, await api.post(body, { timeLeftMs: 1500 }), "TIMEOUT", /deadline/);
        await expectCorrectMark(api);
      }
    },
  },
  {
    name: "if the Runtime API rejects a reply with 410 or 413, the program posts no error and polls for the next event",
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture);
      // The API rejects a reply with 410 if the invocation has timed out, and with 413 if the reply is too
      // large.
      for (const status of [410, 413]) await api.post(correctRequest("x"), { status });
      await expectCorrectMark(api);
      // Each of the three events got one reply. An error would have been a fourth post.
      expectEqual("the number of posts to the Runtime API", api.posts.length, 3);
    },
  },
  {
    name: "a result that is too large for Lambda is replaced by an error that names the limit",
    requires: ["limits"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture);
      // `padding` adds that many bytes to the result, which here makes it exceed `MAX_REPLY_BYTES`.
      expectError(
        fixture,
        await api.post(correctRequest("x", { padding: 6_300_000 })),
        "INVALID_RESULT",
        new RegExp(String(MAX_REPLY_BYTES)),
      );
      // A result just under the limit is accepted, even for a large request.
      expectResult(await api.post(correctRequest("x".repeat(2_000_000), { padding: 6_200_000 })));
    },
  },
  {
    name: "with AWS_LAMBDA_MAX_CONCURRENCY, events run concurrently, and each poll for an event has its own connection",
    requires: ["parallel"],
    async run(fixture) {
      const env = { AWS_LAMBDA_MAX_CONCURRENCY: "3", FUNCTION_MAX_PROCS: "3" };
      const { api } = await FakeRuntimeApi.launch(fixture, { env });
      await api.waitForPolls(3);
      const names = ["a", "b", "c"];
      const httpResponses = names.map((name) => api.post(correctRequest(name, { hold: true, echo: true })));
      for (const { worker } of await Promise.all(names.map((name) => fixture.monitor.waitForCall(name))))
        worker.release();
      for (const [index, httpResponse] of httpResponses.entries())
        expectResult(await httpResponse, { echo: names[index] });
      await api.waitForPolls(3);
      expectEqual("the number of connections used for polling", api.pollConnections.size, 3);
    },
  },
  {
    name: "a request that SIGTERM interrupts during a case gets a 503 instead of a mark",
    requires: ["forced-stop"],
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture);
      const cases = [{ answer: "a", feedback: "", mark: 1, params: { hold: true } }];
      const httpResponse = api.post({ response: "a", answer: "b", params: { cases } });
      // The first call is for the main answer, and the second is for the case.
      await fixture.waiter.until("the case's call", () => fixture.monitor.calls.length === 2);
      program.signal("SIGTERM");
      expectError(fixture, await httpResponse, "UNAVAILABLE");
      await expectCleanExit(fixture, program);
    },
  },
  ...lambdaFreeze,
  ...lambdaApiFailures,
  ...lambdaInit,
  ...lambdaSentry,
]);
