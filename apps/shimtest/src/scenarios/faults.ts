import { SOCKETS, TRANSPORTS, WIRES } from "../features.ts";
import { expectCleanStop, expectError, expectResult, expectSame, expectService } from "../harness/expect.ts";
import type { Trial } from "../harness/trial.ts";
import { type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

const callsWith = ({ watch }: Trial, text: string) =>
  watch.calls.filter(({ response }) => response === text).length;

export const faults: Scenario[] = [
  {
    name: "an exit, with any status, fails that call alone",
    wires: WIRES,
    async run(trial) {
      await trial.start();
      for (const status of trial.wire === "file" ? [1, 255] : [0, 1, 255]) {
        const answer = await trial.client.evaluate("crash", "", { fault: "exit", status });
        expectError(trial, answer, "FUNCTION_CRASHED", new RegExp(`"exit_code":${status}}`));
        await expectService(trial);
      }
    },
  },
  {
    name: "being killed for memory fails that call alone, and it is not retried",
    wires: WIRES,
    async run(trial) {
      await trial.start();
      const { answer } = await trial.client.submit("greedy", { hold: true });
      // SIGKILL is all that a program sees of the kernel's out-of-memory killer.
      (await trial.watch.call("greedy")).worker.kill();
      expectError(trial, await answer, "FUNCTION_CRASHED", /"signal":"SIGKILL"/);
      await expectService(trial);
      expectSame("calls with that response", callsWith(trial, "greedy"), 1);
    },
  },
  {
    name: "a worker that dies while idle is replaced before the next request",
    wires: TRANSPORTS,
    async run(trial) {
      await trial.start();
      await expectService(trial);
      (await trial.watch.started(0)).kill();
      await trial.watch.started(1);
      await expectService(trial);
    },
  },
  {
    name: "a crash does not fail the requests that wait",
    wires: ["stdio", "ipc"],
    async run(trial) {
      await trial.start();
      const crashing = await trial.client.submit("crash", { hold: true, fault: "exit" });
      const { worker } = await trial.watch.call("crash");
      const waiting = [await trial.client.submit("a"), await trial.client.submit("b")];
      worker.release();
      expectError(trial, await crashing.answer, "FUNCTION_CRASHED");
      for (const { answer } of waiting) expectResult(await answer, { is_correct: true });
    },
  },
  {
    name: "a crash is noticed though a child holds the pipes, and the child is ended",
    wires: ["stdio", "file"],
    async run(trial) {
      const program = await trial.start({ env: { FUNCTION_WORKER_SEND_TIMEOUT: "1h" } });
      const { answer } = await trial.client.submit("parent", { spawn: true, hold: true, fault: "exit" });
      await trial.watch.descendant();
      (await trial.watch.call("parent")).worker.release();
      expectError(trial, await answer, "FUNCTION_CRASHED");
      await expectService(trial);
      await expectCleanStop(trial, program);
    },
  },
  {
    name: "a timeout fails that call alone, and the worker is stopped",
    wires: WIRES,
    async run(trial) {
      await trial.start({ env: SHORT_SEND_TIMEOUT });
      expectError(trial, await trial.client.evaluate("stuck", "", { fault: "hang" }), "TIMEOUT");
      await expectService(trial);
      await trial.watch.gone((await trial.watch.call("stuck")).worker);
    },
  },
  {
    name: "a late reply reaches no other call",
    wires: ["stdio", "tcp"],
    async run(trial) {
      const env = { ...SHORT_SEND_TIMEOUT, FUNCTION_WORKER_STOP_TIMEOUT: "500ms" };
      await trial.start({ env, traits: { stopsOn: "kill" } });
      expectError(trial, await trial.client.evaluate("late", "late", { hold: true }), "TIMEOUT");
      const next = await trial.client.submit("next", { echo: true }, "other");
      (await trial.watch.call("late")).worker.release();
      expectResult(await next.answer, { is_correct: false, echo: "next" });
    },
  },
  {
    name: "a hang-up fails that call alone, and the worker stays",
    wires: SOCKETS,
    async run(trial) {
      await trial.start();
      const worker = await expectService(trial);
      // After exactly one reply, a hang-up could be a function's habit, and the call would be sent again.
      await expectService(trial);
      expectError(trial, await trial.client.evaluate("rude", "", { fault: "hang-up" }), "FUNCTION_CRASHED");
      expectSame("the process that serves next", await expectService(trial), worker);
      expectSame("calls with that response", callsWith(trial, "rude"), 1);
    },
  },
  {
    name: "a function that cannot start gets a 503, and service returns with it",
    wires: ["stdio", "ipc"],
    needs: ["ready"],
    async run(trial) {
      const { client } = trial;
      const program = await trial.serve({ traits: { exitsAtStart: 3 } });
      const refused = await client.evaluate(1, 1);
      expectError(trial, refused, "UNAVAILABLE", /"exit_code":3/);
      expectSame("Retry-After is there", "retry-after" in refused.headers, true);
      expectSame("the status of /ready", (await client.get("/ready")).status, 503);
      expectSame("the status of /health", (await client.get("/health")).status, 200);
      await program.logs("the last word");

      trial.watch.traitsFor = () => ({});
      await trial.poll("/ready to say 200", async () => (await client.get("/ready")).status === 200);
      await expectService(trial);
    },
  },
  {
    name: "a few failed starts cost no request",
    wires: ["stdio", "tcp"],
    async run(trial) {
      await trial.serve({ traits: (start) => (start < 3 ? { exitsAtStart: 1 } : {}) });
      await expectService(trial);
    },
  },
  {
    name: "a worker that never listens is replaced after the start timeout",
    wires: ["ipc"],
    needs: ["pool-settings"],
    async run(trial) {
      const env = { FUNCTION_WORKER_START_TIMEOUT: "2s" };
      await trial.serve({ env, traits: (start) => ({ neverReady: start === 0 }) });
      await expectService(trial);
      await trial.watch.gone(await trial.watch.started(0));
    },
  },
];
