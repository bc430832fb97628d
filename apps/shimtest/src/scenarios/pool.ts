// The worker pool of the program under test: concurrency, queueing, scaling, and the workers' addresses.
// Options such as `hold` and `neverReady` control the test function; see test-function/behaviour.ts.
import { once } from "node:events";
import { createServer } from "node:net";
import {
  expectEqual,
  expectEvalSucceeds,
  expectResult,
  expectThat,
  stopAndExpectCleanExit,
} from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { LOOPBACK } from "../harness/ports.ts";
import { RPC_TRANSPORTS } from "../transports.ts";
import { fixedPool, pausedStart, type Scenario } from "./scenario.ts";

/** Sends one request for each name, and expects all the calls to be running at the same time. */
async function expectConcurrentCalls({ client, monitor }: Fixture, names: string[]): Promise<void> {
  const httpResponses = names.map((name) => client.evaluate(name, name, { hold: true, echo: true }));
  for (const { worker } of await Promise.all(names.map((name) => monitor.waitForCall(name))))
    worker.release();
  for (const [index, httpResponse] of httpResponses.entries())
    expectResult(await httpResponse, { echo: names[index] });
}

export const pool: Scenario[] = [
  {
    name: "requests run at once, each in a process of its own",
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
    name: "file calls run at once",
    transports: ["file"],
    async run(fixture) {
      await fixture.start({ env: { FUNCTION_MAX_PROCS: "3" } });
      await expectConcurrentCalls(fixture, ["a", "b", "c"]);
    },
  },
  {
    name: "200 requests at once each get their own answer",
    transports: RPC_TRANSPORTS,
    async run(fixture) {
      await fixture.start({ env: { FUNCTION_MAX_PROCS: "3" }, behaviour: { quiet: true } });
      const processes = new Set(
        await Promise.all(Array.from({ length: 200 }, () => expectEvalSucceeds(fixture))),
      );
      expectThat(processes.size <= 3, `${processes.size} processes were used`);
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
      await fixture.monitor.waitForStart(1);
      worker.release();
      expectResult(await waiting.httpResponse, { pid: worker.pid });
    },
  },
  {
    name: "a caller that hangs up leaves the queue, and its running call starts no case",
    async run(fixture) {
      await fixture.start();
      const cases = [{ answer: "case", feedback: "" }];
      const running = await fixture.client.submit("running", { hold: true, cases }, "other");
      const { worker } = await fixture.monitor.waitForCall("running");
      const waiting = await fixture.client.submit("waiting");
      for (const { request } of [waiting, running]) request.destroy();
      const next = await fixture.client.submit("next");
      worker.release();
      expectResult(await next.httpResponse, { pid: worker.pid });
      await fixture.monitor.waitForCall("next");
      expectEqual("the calls", fixture.monitor.responsesReceived, ["running", "next"]);
    },
  },
  {
    name: "the minimum number of workers starts without a request, and further idle workers are stopped",
    transports: ["stdio", "ipc"],
    requires: ["parallel", "pool-settings"],
    async run(fixture) {
      const env = { FUNCTION_MIN_PROCS: "2", FUNCTION_MAX_PROCS: "4", FUNCTION_WORKER_IDLE_TIMEOUT: "100ms" };
      await fixture.startServer({ env });
      await fixture.monitor.waitForListening(2);
      await expectConcurrentCalls(fixture, ["a", "b", "c", "d"]);
      await fixture.monitor.waitForListening(2);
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
        const { pid } = await fixture.monitor.waitForStart(workerIndex);
        expectEqual("the pid of the worker", await expectEvalSucceeds(fixture), pid);
      }
      await stopAndExpectCleanExit(fixture, program);
    },
  },
  {
    name: "with a limit on requests, a request's cases stay on its own worker",
    requires: ["pool-settings", "cases-concurrency"],
    async run(fixture) {
      const env = { ...fixedPool(2), CASES_CONCURRENCY: "2" };
      await fixture.startServer({ env: { ...env, FUNCTION_WORKER_MAX_REQUESTS: "1" } });
      await fixture.monitor.waitForListening(2);
      const cases = ["a", "b", "c"].map((answer) => ({ answer, feedback: "" }));
      expectResult(await fixture.client.evaluate("c", "other", { cases }), { matched_case: 2 });
      await fixture.waiter.until("four calls", () => fixture.monitor.calls.length === 4);
      expectEqual("processes used", new Set(fixture.monitor.calls.map(({ worker }) => worker)).size, 1);
    },
  },
  {
    name: "/ready waits for the function, and /health does not",
    transports: ["stdio", "http"],
    requires: ["ready"],
    async run(fixture) {
      const { behaviour, resume } = pausedStart();
      await fixture.startServer({ behaviour });
      const early = await fixture.client.submit("early");
      expectEqual("the status of /ready", (await fixture.client.get("/prod/ready/")).status, 503);
      resume();
      expectResult(await early.httpResponse, { is_correct: true });
      expectEqual("the status of /ready", (await fixture.client.get("/ready")).status, 200);
    },
  },
  {
    name: "another program at the configured address is sent nothing",
    transports: ["ipc", "tcp"],
    requires: ["parallel"],
    async run(fixture) {
      let received = "";
      const otherServer = createServer((socket) =>
        socket.on("data", (data) => (received += data)).on("error", () => {}),
      );
      const port = Number(fixture.address.split(":").at(-1));
      const listenOptions =
        fixture.transport === "ipc" ? { path: fixture.address } : { host: LOOPBACK, port };
      await once(otherServer.listen({ ...listenOptions, signal: fixture.signal }), "listening");
      const program = await fixture.startServer();
      await expectEvalSucceeds(fixture);
      await program.waitForLog(fixture.address);
      expectEqual("what the other program was sent", received, "");
    },
  },
  {
    name: "a socket file that a killed run left behind does not prevent start-up",
    transports: ["ipc"],
    async run(fixture) {
      const program = await fixture.start();
      program.signal("SIGKILL");
      await program.waitForExit();
      const orphan = await fixture.monitor.waitForStart(0);
      orphan.kill();
      await fixture.monitor.waitForExit(orphan);
      await fixture.startServer();
      await expectEvalSucceeds(fixture);
    },
  },
];
