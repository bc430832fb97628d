// The program under test as an AWS Lambda runtime, tested against a fake Runtime API. A poll is the program's
// request to that API for the next event. Options such as `fault` and `hold` control the test function; see
// test-function/behaviour.ts.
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

/** Expects the program to post an init error that contains the text `mentioned`, and then to exit. */
async function expectInitError(
  fixture: Fixture,
  env: LaunchOptions["env"],
  mentioned: string,
): Promise<void> {
  const { api, program } = await FakeRuntimeApi.launch(fixture, { env });
  await expectFailureExit(program);
  const [{ path = "", body = "{}", headers = {} } = {}] = api.posts;
  expectEqual("what was posted", path, "/init/error");
  const { errorMessage, errorType } = JSON.parse(body);
  expectThat(errorMessage.includes(mentioned), `${body} does not mention ${mentioned}`);
  expectEqual("the error type's header", headers["lambda-runtime-function-error-type"], errorType);
}

export const lambda = allRequire("lambda", [
  {
    name: "events are answered, and SIGTERM leaves no process or file behind",
    transports: ALL_TRANSPORTS,
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture);
      if (fixture.transport !== "file") await fixture.monitor.waitForListening(1);
      await expectCorrectMark(api);
      expectError(fixture, await api.post({ response: 1 }), "INVALID_REQUEST");
      await api.waitForPolls();
      await stopAndExpectCleanExit(fixture, program);
    },
  },
  {
    name: "a reply has its length and the invocation's id, and the log has the request and trace ids",
    requires: ["lambda-ids", "output-log"],
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture);
      const httpResponse = await api.post(correctRequest("é", { echo: true, stdout: "printed\n" }));
      expectEqual("X-Request-Id", httpResponse.headers["X-Request-Id"], "request-1");
      const [{ headers = {}, body = "" } = {}] = api.posts;
      expectEqual("Content-Length", headers["content-length"], String(Buffer.byteLength(body)));
      expectEqual("the invocation's id", headers["lambda-runtime-invocation-id"], "invocation-of-request-1");
      await program.waitForLog("printed");
      const line = program.findLogLine("printed") ?? "";
      expectThat(line.includes('"request-1"') && line.includes("trace-of-request-1"), `no ids in ${line}`);
    },
  },
  {
    name: "each call of a file function has its own invocation's trace id, or none",
    transports: ["file"],
    requires: ["lambda-ids"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture, { env: { _X_AMZN_TRACE_ID: "Root=stale" } });
      const cases = [{ answer: "a", feedback: "", mark: 1 }];
      await api.post({ response: "a", answer: "b", params: { cases } });
      await api.post(correctRequest("x"), { isTraced: false });
      await expectCorrectMark(api);
      // The first request makes two calls: one for its answer, and one for its case (an alternative answer).
      expectEqual(
        "_X_AMZN_TRACE_ID in each call",
        fixture.monitor.workers.map(({ env }) => env._X_AMZN_TRACE_ID ?? "unset"),
        ["Root=trace-of-request-1", "Root=trace-of-request-1", "unset", "Root=trace-of-request-3"],
      );
    },
  },
  {
    name: "an event of no known shape is an invocation error, and the loop goes on",
    requires: ["lambda-shapes"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture);
      for (const event of ['{"Records":[]}', "not JSON"]) {
        const { path, body, headers } = await api.deliver(event);
        expectThat(path.endsWith("/error") && body.includes("API Gateway"), `got ${path}: ${body}`);
        expectThat(
          /^Runtime\.\w+$/.test(String(headers["lambda-runtime-function-error-type"])),
          "no error type",
        );
      }
      expectEqual(
        "the command in the reply to a direct invocation",
        JSON.parse((await api.deliver(correctRequest("x"))).body).command,
        "eval",
      );
    },
  },
  {
    name: "a bad setting or a missing command is an init error that names it",
    requires: ["start-checks"],
    async run(fixture) {
      await expectInitError(fixture, { FUNCTION_MAX_PROCS: "many" }, "FUNCTION_MAX_PROCS");
      await expectInitError(fixture, { FUNCTION_COMMAND: "no-such-program" }, "no-such-program");
    },
  },
  {
    name: "init waits for the first worker",
    transports: ["stdio", "ipc"],
    requires: ["lambda-timing"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture, { behaviour: () => sleep(500, {}) });
      await api.waitForPolls();
      expectEqual("the worker at the first poll", fixture.monitor.workers[0]?.state, "listening");
    },
  },
  {
    name: "a start too slow for init finishes in the first invocation, and is not repeated",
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
      expectEqual("workers started", fixture.monitor.workers.length, 1);
    },
  },
  {
    name: "a function that cannot start gets a 503, and requests succeed once it can",
    transports: ["ipc"],
    requires: ["ready"],
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture, { behaviour: { exitsAtStart: 3 } });
      expectError(fixture, await api.post(correctRequest("x")), "UNAVAILABLE", /"exit_code":3/);
      const { behaviour, resume } = pausedStart();
      const next = fixture.monitor.workers.length;
      fixture.monitor.behaviourFactory = behaviour;
      await fixture.monitor.waitForStart(next);
      // Lambda freezes the instance between events, so the worker can finish starting only during an
      // invocation.
      const pendingCheck = expectCorrectMark(api);
      await api.waitForDelivery();
      resume();
      await pendingCheck;
      await stopAndExpectCleanExit(fixture, program);
    },
  },
  {
    name: "at the deadline a request gets a 504, even during a case, and the next request gets a fresh worker",
    transports: ["stdio", "file"],
    requires: ["lambda-timing"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture, { env: { FUNCTION_WORKER_SEND_TIMEOUT: "1h" } });
      await api.waitForPolls();
      const cases = [{ answer: "a", feedback: "", mark: 1, params: { fault: "hang" } }];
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
    name: "after a 410 or a 413 it posts no error, and polls again",
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture);
      // The API answers a reply with 410 if the invocation has timed out, and with 413 if the reply is too
      // large.
      for (const status of [410, 413]) await api.post(correctRequest("x"), { status });
      await expectCorrectMark(api);
      expectEqual("posts", api.posts.length, 3);
    },
  },
  {
    name: "a result too large for Lambda is an error that names the limit",
    requires: ["limits"],
    async run(fixture) {
      const { api } = await FakeRuntimeApi.launch(fixture);
      expectError(
        fixture,
        await api.post(correctRequest("x", { padding: 6_300_000 })),
        "INVALID_RESULT",
        new RegExp(String(MAX_REPLY_BYTES)),
      );
      expectResult(await api.post(correctRequest("x".repeat(2_000_000), { padding: 6_200_000 })));
    },
  },
  {
    name: "concurrent polls each have a connection, and share the pool",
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
      expectEqual("connections", api.pollConnections.size, 3);
    },
  },
  {
    name: "SIGTERM during a case gives no mark",
    requires: ["forced-stop"],
    async run(fixture) {
      const { api, program } = await FakeRuntimeApi.launch(fixture);
      const cases = [{ answer: "a", feedback: "", mark: 1, params: { hold: true } }];
      const httpResponse = api.post({ response: "a", answer: "b", params: { cases } });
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
