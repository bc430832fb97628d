// The worker pool of the program under test: concurrency, queueing, scaling, and the workers' addresses.
// Options such as `hold` and `neverReady` control the test function; see test-function/behaviour.ts. For
// example, `hold` pauses a call until `worker.release()`. The `monitor` records the workers and their calls.
import {
  expectEqual,
  expectEvalSucceeds,
  expectResult,
  expectThat,
  stopAndExpectCleanExit,
} from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { RPC_TRANSPORTS } from "../transports.ts";
import { occupyAddress } from "./addresses.ts";
import { fixedPool, pausedStart, type Scenario } from "./scenario.ts";

/**
 * Sends one request for each name, with that name as the student's response. No call is released until all
 * have reached the function, so this finishes only if the calls run at the same time.
 */
async function expectConcurrentCalls({ client, monitor }: Fixture, names: string[]): Promise<void> {
  const httpResponses = names.map((name) => client.evaluate(name, name, { hold: true, echo: true }));
  for (const { worker } of await Promise.all(names.map((name) => monitor.waitForCall(name))))
    worker.release();
  for (const [index, httpResponse] of httpResponses.entries())
    expectResult(await httpResponse, { echo: names[index] });
}

export const pool: Scenario[] = [
  {
    name: "concurrent requests start more workers, and run in parallel",
    transports: RPC_TRANSPORTS,
    requires: ["parallel"],
    async run(fixture) {
      const program = await fixture.start({ env: { FUNCTION_MAX_PROCS: "3" } });
      await expectEvalSucceeds(fixture);
      expectEqual("workers before any request has had to wait", fixture.monitor.workers.length, 1);
      await expectConcurrentCalls(fixture, ["a", "b", "c"]);
      await stopAndExpectCleanExit(fixture, program);
    },
  },
  {
    name: "concurrent requests run in parallel on the file interface",
    transports: ["file"],
    async run(fixture) {
      await fixture.start({ env: { FUNCTION_MAX_PROCS: "3" } });
      await expectConcurrentCalls(fixture, ["a", "b", "c"]);
    },
  },
  {
    name: "each of 200 concurrent requests gets its own result, from at most FUNCTION_MAX_PROCS workers",
    transports: RPC_TRANSPORTS,
    async run(fixture) {
      await fixture.start({ env: { FUNCTION_MAX_PROCS: "3" }, behaviour: { skipsCallReports: true } });
      // `expectEvalSucceeds` resolves to the pid of the worker that handled the request.
      const pids = new Set(await Promise.all(Array.from({ length: 200 }, () => expectEvalSucceeds(fixture))));
      expectThat(pids.size <= 3, `expected at most 3 workers to be used, got ${pids.size}`);
    },
  },
  {
    name: "waiting requests are served in order of arrival",
    transports: ["stdio", "file"],
    async run(fixture) {
      await fixture.start();
      const names = ["first", "a", "b", "c", "d"];
      const pending = [await fixture.client.submit("first", { hold: true })];
      const { worker } = await fixture.monitor.waitForCall("first");
      for (const name of names.slice(1)) pending.push(await fixture.client.submit(name));
      worker.release();
      for (const { httpResponse } of pending) expectResult(await httpResponse);
      await fixture.monitor.waitForCall("d");
      // `responsesReceived` lists the student's response in each call that reached the function.
      expectEqual("the order of calls", fixture.monitor.responsesReceived, names);
    },
  },
  {
    name: "a waiting request takes the first free worker, not the one started for it",
    requires: ["parallel"],
    async run(fixture) {
      await fixture.start({
        env: { FUNCTION_MAX_PROCS: "2" },
        behaviour: (workerIndex) => ({ neverReady: workerIndex > 0 }),
      });
      await fixture.client.submit("first", { hold: true });
      const { worker } = await fixture.monitor.waitForCall("first");
      const waiting = await fixture.client.submit("second");
      await fixture.monitor.waitForStartOfWorker(1);
      worker.release();
      expectResult(await waiting.httpResponse, { pid: worker.pid });
    },
  },
  {
    name: "when a client disconnects, its queued request is dropped, and its running request tries no cases",
    async run(fixture) {
      await fixture.start();
      // The student's response, "running", differs from the teacher's answer, "other". So this case (an
      // alternative answer) would be tried if the client stayed connected.
      const cases = [{ answer: "case", feedback: "" }];
      const running = await fixture.client.submit("running", { hold: true, cases }, "other");
      const { worker } = await fixture.monitor.waitForCall("running");
      const waiting = await fixture.client.submit("waiting");
      for (const { request } of [waiting, running]) request.destroy();
      const next = await fixture.client.submit("next");
      worker.release();
      expectResult(await next.httpResponse, { pid: worker.pid });
      await fixture.monitor.waitForCall("next");
      expectEqual("the responses that reached the function", fixture.monitor.responsesReceived, [
        "running",
        "next",
      ]);
    },
  },
  {
    name: "the minimum number of workers starts without a request, and further idle workers are stopped",
    transports: ["stdio", "ipc"],
    requires: ["parallel", "pool-settings"],
    async run(fixture) {
      const env = { FUNCTION_MIN_PROCS: "2", FUNCTION_MAX_PROCS: "4", FUNCTION_WORKER_IDLE_TIMEOUT: "100ms" };
      await fixture.startServer({ env });
      await fixture.monitor.waitForListeningCount(2);
      await expectConcurrentCalls(fixture, ["a", "b", "c", "d"]);
      // The number of workers falls back to 2 once the extra workers have been idle for 100 ms.
      await fixture.monitor.waitForListeningCount(2);
      await expectConcurrentCalls(fixture, ["e", "f"]);
    },
  },
  {
    name: "with one request per worker, each request gets a fresh process that was started in advance",
    transports: RPC_TRANSPORTS,
    requires: ["pool-settings"],
    async run(fixture) {
      const program = await fixture.start({ env: { FUNCTION_WORKER_MAX_REQUESTS: "1" } });
      for (const workerIndex of [0, 1, 2]) {
        const { pid } = await fixture.monitor.waitForStartOfWorker(workerIndex);
        expectEqual("the pid of the worker", await expectEvalSucceeds(fixture), pid);
      }
      await stopAndExpectCleanExit(fixture, program);
    },
  },
  {
    name: "with FUNCTION_WORKER_MAX_REQUESTS, all of a request's cases run on that request's worker",
    requires: ["pool-settings", "cases-concurrency"],
    async run(fixture) {
      // These settings would let a case run on the idle second worker. That must not happen, because the case
      // would use up the only request that the second worker may serve.
      const env = { ...fixedPool(2), CASES_CONCURRENCY: "2" };
      await fixture.startServer({ env: { ...env, FUNCTION_WORKER_MAX_REQUESTS: "1" } });
      await fixture.monitor.waitForListeningCount(2);
      const cases = ["a", "b", "c"].map((answer) => ({ answer, feedback: "" }));
      expectResult(await fixture.client.evaluate("c", "other", { cases }), { matched_case: 2 });
      // The function is called once for the teacher's answer, and once for each of the three cases.
      await fixture.waiter.until("four calls", () => fixture.monitor.calls.length === 4);
      expectEqual(
        "the number of workers used",
        new Set(fixture.monitor.calls.map(({ worker }) => worker)).size,
        1,
      );
    },
  },
  {
    name: "/ready returns 503 until a worker is ready, while /health already responds",
    transports: ["stdio", "http"],
    requires: ["ready"],
    async run(fixture) {
      const { behaviour, resume } = pausedStart();
      // `startServer` resolves once /health responds.
      await fixture.startServer({ behaviour });
      const early = await fixture.client.submit("early");
      // The route must also work with a path prefix and a trailing slash.
      expectEqual("the status of /ready", (await fixture.client.get("/prod/ready/")).status, 503);
      resume();
      expectResult(await early.httpResponse, { is_correct: true });
      expectEqual("the status of /ready", (await fixture.client.get("/ready")).status, 200);
    },
  },
  {
    name: "if another server already uses the workers' address, it is sent nothing and requests still succeed",
    transports: ["ipc", "tcp"],
    requires: ["parallel"],
    async run(fixture) {
      const received = await occupyAddress(fixture);
      const program = await fixture.startServer();
      await expectEvalSucceeds(fixture);
      // The program must name the occupied address in its log.
      await program.waitForLog(fixture.address);
      expectEqual("the data that the other server received", received(), "");
    },
  },
  {
    name: "a socket file that a killed run left behind does not prevent start-up",
    transports: ["ipc"],
    async run(fixture) {
      const program = await fixture.start();
      program.signal("SIGKILL");
      await program.waitForExit();
      // The worker may outlive the killed program. Killing the worker too leaves its socket file behind.
      const orphan = await fixture.monitor.waitForStartOfWorker(0);
      orphan.kill();
      await fixture.monitor.waitForExit(orphan);
      await fixture.startServer();
      await expectEvalSucceeds(fixture);
    },
  },
];
