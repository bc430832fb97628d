import { once } from "node:events";
import { createServer } from "node:net";
import { TRANSPORTS } from "../features.ts";
import { expectCleanStop, expectResult, expectSame, expectService, expectThat } from "../harness/expect.ts";
import { LOOPBACK } from "../harness/ports.ts";
import type { Trial } from "../harness/trial.ts";
import { heldStart, type Scenario } from "./scenario.ts";

/** Returns once the function has all the calls at the same time, and has answered them. */
async function expectAtOnce({ client, watch }: Trial, names: string[]): Promise<void> {
  const answers = names.map((name) => client.evaluate(name, name, { hold: true, echo: true }));
  for (const { worker } of await Promise.all(names.map((name) => watch.call(name)))) worker.release();
  for (const [index, answer] of answers.entries()) expectResult(await answer, { echo: names[index] });
}

const responsesSeen = ({ watch }: Trial) => watch.calls.map(({ response }) => response);

export const pool: Scenario[] = [
  {
    name: "requests run at once, each in a process of its own",
    wires: TRANSPORTS,
    needs: ["parallel"],
    async run(trial) {
      const program = await trial.start({ env: { FUNCTION_MAX_PROCS: "3" } });
      await expectService(trial);
      expectSame("workers while nobody has waited", trial.watch.workers.length, 1);
      await expectAtOnce(trial, ["a", "b", "c"]);
      await expectCleanStop(trial, program);
    },
  },
  {
    name: "file calls run at once",
    wires: ["file"],
    async run(trial) {
      await trial.start({ env: { FUNCTION_MAX_PROCS: "3" } });
      await expectAtOnce(trial, ["a", "b", "c"]);
    },
  },
  {
    name: "200 requests at once each get their own answer",
    wires: TRANSPORTS,
    async run(trial) {
      await trial.start({ env: { FUNCTION_MAX_PROCS: "3" }, traits: { quiet: true } });
      const processes = new Set(await Promise.all(Array.from({ length: 200 }, () => expectService(trial))));
      expectThat(processes.size <= 3, `${processes.size} processes were used`);
    },
  },
  {
    name: "waiting requests are served in order of arrival",
    wires: ["stdio", "file"],
    async run(trial) {
      await trial.start();
      const names = ["first", "a", "b", "c", "d"];
      const pending = [await trial.client.submit("first", { hold: true })];
      const { worker } = await trial.watch.call("first");
      for (const name of names.slice(1)) pending.push(await trial.client.submit(name));
      worker.release();
      for (const { answer } of pending) expectResult(await answer);
      await trial.watch.call("d");
      expectSame("the order of calls", responsesSeen(trial), names);
    },
  },
  {
    name: "a waiting request takes the first free worker, not the one started for it",
    needs: ["parallel"],
    async run(trial) {
      await trial.start({ env: { FUNCTION_MAX_PROCS: "2" }, traits: (start) => ({ neverReady: start > 0 }) });
      await trial.client.submit("first", { hold: true });
      const { worker } = await trial.watch.call("first");
      const waiting = await trial.client.submit("second");
      await trial.watch.started(1);
      worker.release();
      expectResult(await waiting.answer, { pid: worker.pid });
    },
  },
  {
    name: "a caller that hangs up leaves the queue, and its running call starts no case",
    async run(trial) {
      await trial.start();
      const cases = [{ answer: "case", feedback: "" }];
      const running = await trial.client.submit("running", { hold: true, cases }, "other");
      const { worker } = await trial.watch.call("running");
      const waiting = await trial.client.submit("waiting");
      for (const { request } of [waiting, running]) request.destroy();
      const next = await trial.client.submit("next");
      worker.release();
      expectResult(await next.answer, { pid: worker.pid });
      await trial.watch.call("next");
      expectSame("the calls", responsesSeen(trial), ["running", "next"]);
    },
  },
  {
    name: "the minimum starts without a request, and idle workers above it are stopped",
    wires: ["stdio", "ipc"],
    needs: ["parallel", "pool-settings"],
    async run(trial) {
      const env = { FUNCTION_MIN_PROCS: "2", FUNCTION_MAX_PROCS: "4", FUNCTION_WORKER_IDLE_TIMEOUT: "100ms" };
      await trial.serve({ env });
      await trial.watch.listening(2);
      await expectAtOnce(trial, ["a", "b", "c", "d"]);
      await trial.watch.listening(2);
      await expectAtOnce(trial, ["e", "f"]);
    },
  },
  {
    name: "with a limit of one request, each gets a fresh process that was started ahead",
    wires: TRANSPORTS,
    needs: ["pool-settings"],
    async run(trial) {
      const program = await trial.start({ env: { FUNCTION_WORKER_MAX_REQUESTS: "1" } });
      for (const start of [0, 1, 2]) {
        const { pid } = await trial.watch.started(start);
        expectSame("the process that served", await expectService(trial), pid);
      }
      await expectCleanStop(trial, program);
    },
  },
  {
    name: "with a limit on requests, a request's cases stay on its own worker",
    needs: ["pool-settings", "cases-concurrency"],
    async run(trial) {
      const env = { FUNCTION_MIN_PROCS: "2", FUNCTION_MAX_PROCS: "2", CASES_CONCURRENCY: "2" };
      await trial.serve({ env: { ...env, FUNCTION_WORKER_MAX_REQUESTS: "1" } });
      await trial.watch.listening(2);
      const cases = ["a", "b", "c"].map((answer) => ({ answer, feedback: "" }));
      expectResult(await trial.client.evaluate("c", "other", { cases }), { matched_case: 2 });
      await trial.changes.until("four calls", () => trial.watch.calls.length === 4);
      expectSame("processes used", new Set(trial.watch.calls.map(({ worker }) => worker)).size, 1);
    },
  },
  {
    name: "/ready waits for the function, and /health does not",
    wires: ["stdio", "http"],
    needs: ["ready"],
    async run(trial) {
      const { traits, begin } = heldStart();
      await trial.serve({ traits });
      const early = await trial.client.submit("early");
      expectSame("the status of /ready", (await trial.client.get("/prod/ready/")).status, 503);
      begin();
      expectResult(await early.answer, { is_correct: true });
      expectSame("the status of /ready", (await trial.client.get("/ready")).status, 200);
    },
  },
  {
    name: "another program at the configured address is sent nothing",
    wires: ["ipc", "tcp"],
    needs: ["parallel"],
    async run(trial) {
      let heard = "";
      const stranger = createServer((socket) =>
        socket.on("data", (data) => (heard += data)).on("error", () => {}),
      );
      const port = Number(trial.address.split(":").at(-1));
      const where = trial.wire === "ipc" ? { path: trial.address } : { host: LOOPBACK, port };
      await once(stranger.listen({ ...where, signal: trial.ending }), "listening");
      const program = await trial.serve();
      await expectService(trial);
      await program.logs(trial.address);
      expectSame("what the other program was sent", heard, "");
    },
  },
  {
    name: "a socket file left by a killed run is no obstacle",
    wires: ["ipc"],
    async run(trial) {
      const program = await trial.start();
      program.signal("SIGKILL");
      await program.ended();
      const orphan = await trial.watch.started(0);
      orphan.kill();
      await trial.watch.gone(orphan);
      await trial.serve();
      await expectService(trial);
    },
  },
];
