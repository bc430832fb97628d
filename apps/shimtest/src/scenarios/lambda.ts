import { setTimeout as sleep } from "node:timers/promises";
import { TRANSPORTS, WIRES } from "../features.ts";
import type { Params } from "../harness/client.ts";
import {
  expectCleanEnd,
  expectCleanStop,
  expectError,
  expectNothingLeft,
  expectResult,
  expectSame,
  expectThat,
} from "../harness/expect.ts";
import { RuntimeApi } from "../harness/runtime-api.ts";
import type { Setup, Trial } from "../harness/trial.ts";
import { lambdaInit } from "./lambda-init.ts";
import { lambdaSentry } from "./lambda-sentry.ts";
import { heldStart, needing, type Scenario } from "./scenario.ts";

const correct = (value: string, params: Params = {}) => ({ response: value, answer: value, params });
const expectMark = async (api: RuntimeApi) =>
  expectResult(await api.post(correct("x")), { is_correct: true });

async function expectInitError(trial: Trial, env: Setup["env"], names: string): Promise<void> {
  const { api, program } = await RuntimeApi.launch(trial, { env });
  expectThat((await program.ended()) !== 0, "the exit status is 0");
  const [{ path = "", body = "{}", headers = {} } = {}] = api.posts;
  expectSame("what was posted", path, "/init/error");
  const { errorMessage, errorType } = JSON.parse(body);
  expectThat(errorMessage.includes(names), `${body} does not name ${names}`);
  expectSame("the error type's header", headers["lambda-runtime-function-error-type"], errorType);
}

export const lambda = needing("lambda", [
  {
    name: "events are answered, and SIGTERM leaves nothing",
    wires: WIRES,
    async run(trial) {
      const { api, program } = await RuntimeApi.launch(trial);
      if (trial.wire !== "file") await trial.watch.listening(1);
      await expectMark(api);
      expectError(trial, await api.post({ response: 1 }), "INVALID_REQUEST");
      await api.polled();
      await expectCleanStop(trial, program);
    },
  },
  {
    name: "a reply has its length and the invocation's id, and the log has the request and trace ids",
    needs: ["lambda-ids", "output-log"],
    async run(trial) {
      const { api, program } = await RuntimeApi.launch(trial);
      const answer = await api.post(correct("é", { echo: true, stdout: "printed\n" }));
      expectSame("X-Request-Id", answer.headers["X-Request-Id"], "request-1");
      const [{ headers = {}, body = "" } = {}] = api.posts;
      expectSame("Content-Length", headers["content-length"], String(Buffer.byteLength(body)));
      expectSame("the invocation's id", headers["lambda-runtime-invocation-id"], "invocation-of-request-1");
      await program.logs("printed");
      const line = program.log.split("\n").find((each) => each.includes("printed")) ?? "";
      expectThat(line.includes('"request-1"') && line.includes("trace-of-request-1"), `no ids in ${line}`);
    },
  },
  {
    name: "each call of a file function has its own invocation's trace id, or none",
    wires: ["file"],
    needs: ["lambda-ids"],
    async run(trial) {
      const { api } = await RuntimeApi.launch(trial, { env: { _X_AMZN_TRACE_ID: "Root=stale" } });
      const cases = [{ answer: "a", feedback: "", mark: 1 }];
      await api.post({ response: "a", answer: "b", params: { cases } });
      await api.post(correct("x"), { isTraced: false });
      await expectMark(api);
      expectSame(
        "_X_AMZN_TRACE_ID in each call",
        trial.watch.workers.map(({ env }) => env._X_AMZN_TRACE_ID ?? "unset"),
        ["Root=trace-of-request-1", "Root=trace-of-request-1", "unset", "Root=trace-of-request-3"],
      );
    },
  },
  {
    name: "an event of no known shape is an invocation error, and the loop goes on",
    needs: ["lambda-shapes"],
    async run(trial) {
      const { api } = await RuntimeApi.launch(trial);
      for (const event of ['{"Records":[]}', "not JSON"]) {
        const { path, body, headers } = await api.deliver(event);
        expectThat(path.endsWith("/error") && body.includes("API Gateway"), `got ${path}: ${body}`);
        expectThat(
          /^Runtime\.\w+$/.test(String(headers["lambda-runtime-function-error-type"])),
          "no error type",
        );
      }
      expectSame(
        "a direct reply's command",
        JSON.parse((await api.deliver(correct("x"))).body).command,
        "eval",
      );
    },
  },
  {
    name: "a bad setting or a missing command is an init error that names it",
    needs: ["start-checks"],
    async run(trial) {
      await expectInitError(trial, { FUNCTION_MAX_PROCS: "many" }, "FUNCTION_MAX_PROCS");
      await expectInitError(trial, { FUNCTION_COMMAND: "no-such-program" }, "no-such-program");
    },
  },
  {
    name: "init waits for the first worker",
    wires: ["stdio", "ipc"],
    needs: ["lambda-timing"],
    async run(trial) {
      const { api } = await RuntimeApi.launch(trial, { traits: () => sleep(500, {}) });
      await api.polled();
      expectSame("the worker at the first poll", trial.watch.workers[0]?.state, "listening");
    },
  },
  {
    name: "a start too slow for init finishes in the first invocation, and is not repeated",
    wires: ["stdio", "ipc"],
    needs: ["lambda-timing"],
    async run(trial) {
      const { traits, begin } = heldStart();
      const { api } = await RuntimeApi.launch(trial, {
        traits,
        env: { FUNCTION_WORKER_START_TIMEOUT: "1h" },
      });
      await api.polled();
      const marked = expectMark(api);
      begin();
      await marked;
      expectSame("workers started", trial.watch.workers.length, 1);
    },
  },
  {
    name: "a function that cannot start gets a 503, and service returns with it",
    wires: ["ipc"],
    needs: ["ready"],
    async run(trial) {
      const { api, program } = await RuntimeApi.launch(trial, { traits: { exitsAtStart: 3 } });
      expectError(trial, await api.post(correct("x")), "UNAVAILABLE", /"exit_code":3/);
      const { traits, begin } = heldStart();
      const next = trial.watch.workers.length;
      trial.watch.traitsFor = traits;
      await trial.watch.started(next);
      // On Lambda this start gets CPU only while an event waits for it.
      const marked = expectMark(api);
      await api.delivered();
      begin();
      await marked;
      await expectCleanStop(trial, program);
    },
  },
  {
    name: "at the deadline a request gets a 504, even in its cases, and the next a fresh worker",
    wires: ["stdio", "file"],
    needs: ["lambda-timing"],
    async run(trial) {
      const { api } = await RuntimeApi.launch(trial, { env: { FUNCTION_WORKER_SEND_TIMEOUT: "1h" } });
      await api.polled();
      const cases = [{ answer: "a", feedback: "", mark: 1, params: { fault: "hang" } }];
      for (const body of [correct("a", { fault: "hang" }), { ...correct("a", { cases }), answer: "b" }]) {
        expectError(trial, await api.post(body, { timeLeftMs: 1500 }), "TIMEOUT", /deadline/);
        await expectMark(api);
      }
    },
  },
  {
    name: "after a 410 or a 413 it posts no error, and polls again",
    async run(trial) {
      const { api } = await RuntimeApi.launch(trial);
      for (const status of [410, 413]) await api.post(correct("x"), { status });
      await expectMark(api);
      expectSame("posts", api.posts.length, 3);
    },
  },
  {
    name: "a result too large for Lambda is an error that names the limit",
    needs: ["limits"],
    async run(trial) {
      const { api } = await RuntimeApi.launch(trial);
      expectError(trial, await api.post(correct("x", { padding: 6_300_000 })), "INVALID_RESULT", /6291556/);
      expectResult(await api.post(correct("x".repeat(2_000_000), { padding: 6_200_000 })));
    },
  },
  {
    name: "a worker that died during a freeze fails no event",
    wires: TRANSPORTS,
    needs: ["freezing"],
    async run(trial) {
      const { api, program } = await RuntimeApi.launch(trial);
      await trial.watch.listening(1);
      await expectMark(api);
      await api.polled();
      program.signal("SIGSTOP");
      const worker = await trial.watch.started(0);
      worker.kill();
      await trial.watch.gone(worker);
      const marked = expectMark(api);
      await api.delivered();
      program.signal("SIGCONT");
      await marked;
    },
  },
  {
    name: "a freeze does not count against a start that is under way",
    wires: ["ipc"],
    needs: ["freezing", "pool-settings"],
    async run(trial) {
      const { traits, begin } = heldStart();
      const env = { FUNCTION_WORKER_MAX_REQUESTS: "1", FUNCTION_WORKER_START_TIMEOUT: "3s" };
      const { api, program } = await RuntimeApi.launch(trial, {
        env,
        traits: (start) => (start ? traits() : {}),
      });
      await expectMark(api);
      const { pid } = await trial.watch.started(1);
      program.signal("SIGSTOP");
      await sleep(3500);
      program.signal("SIGCONT");
      begin();
      expectResult(await api.post(correct("x")), { pid });
    },
  },
  {
    name: "concurrent polls each have a connection, and share the pool",
    needs: ["parallel"],
    async run(trial) {
      const env = { AWS_LAMBDA_MAX_CONCURRENCY: "3", FUNCTION_MAX_PROCS: "3" };
      const { api } = await RuntimeApi.launch(trial, { env });
      await api.polled(3);
      const names = ["a", "b", "c"];
      const answers = names.map((name) => api.post(correct(name, { hold: true, echo: true })));
      for (const { worker } of await Promise.all(names.map((name) => trial.watch.call(name))))
        worker.release();
      for (const [index, answer] of answers.entries()) expectResult(await answer, { echo: names[index] });
      await api.polled(3);
      expectSame("connections", api.pollers.size, 3);
    },
  },
  {
    name: "SIGTERM during a case gives no mark",
    needs: ["forced-stop"],
    async run(trial) {
      const { api, program } = await RuntimeApi.launch(trial);
      const cases = [{ answer: "a", feedback: "", mark: 1, params: { hold: true } }];
      const answer = api.post({ response: "a", answer: "b", params: { cases } });
      await trial.changes.until("the case's call", () => trial.watch.calls.length === 2);
      program.signal("SIGTERM");
      expectError(trial, await answer, "UNAVAILABLE");
      await expectCleanEnd(trial, program);
    },
  },
  {
    name: "a dropped connection is made again",
    async run(trial) {
      const { api } = await RuntimeApi.launch(trial);
      await expectMark(api);
      await api.breakPoll();
      await expectMark(api);
    },
  },
  ...Object.entries({
    "answers a poll with 500": (api: RuntimeApi) => api.breakPoll(500),
    "answers a reply with 500": (api: RuntimeApi) => api.post(correct("x"), { status: 500 }),
    "goes away": (api: RuntimeApi) => api.polled().then(() => api.close()),
  }).map(
    ([how, fail]): Scenario => ({
      name: `if the API ${how}, it stops its workers and fails`,
      async run(trial) {
        const { api, program } = await RuntimeApi.launch(trial);
        await fail(api);
        expectThat((await program.ended()) !== 0, "the exit status is 0");
        await expectNothingLeft(trial);
      },
    }),
  ),
  ...lambdaInit,
  ...lambdaSentry,
]);
