import { setTimeout as sleep } from "node:timers/promises";
import { WIRES } from "../features.ts";
import {
  expectCleanEnd,
  expectCleanStop,
  expectNothingLeft,
  expectResult,
  expectSame,
  expectService,
} from "../harness/expect.ts";
import type { Program } from "../harness/program.ts";
import type { Trial } from "../harness/trial.ts";
import type { Scenario } from "./scenario.ts";

const statusOf = async ({ client }: Trial, path: string) =>
  (await client.get(path).catch(() => undefined))?.status;
const portCloses = (trial: Trial) =>
  trial.poll("the port to close", async () => (await statusOf(trial, "/health")) === undefined);

async function expectGracefulStop(trial: Trial, signal: (program: Program) => Promise<void>): Promise<void> {
  const program = await trial.start();
  const { answer } = await trial.client.submit("running", { hold: true });
  const { worker } = await trial.watch.call("running");
  await signal(program);
  await portCloses(trial);
  worker.release();
  expectResult(await answer, { is_correct: true });
  await expectCleanEnd(trial, program);
}

export const stopping: Scenario[] = [
  {
    name: "SIGTERM leaves no process, socket or file",
    wires: WIRES,
    async run(trial) {
      const program = await trial.start();
      await expectService(trial);
      await expectCleanStop(trial, program);
    },
  },
  {
    name: "SIGINT stops it as cleanly",
    async run(trial) {
      const program = await trial.start();
      program.signal("SIGINT");
      await expectCleanEnd(trial, program);
    },
  },
  ...(["SIGQUIT", "SIGHUP", "SIGUSR2", "SIGALRM", "SIGXCPU"] as const).map(
    (signal): Scenario => ({
      name: `${signal} lets a request finish, and leaves no worker`,
      wires: ["ipc"],
      needs: ["forced-stop"],
      run: (trial) => expectGracefulStop(trial, async (program) => program.signal(signal)),
    }),
  ),
  {
    name: "a SIGINT that is delivered twice, as under npm run, counts once",
    needs: ["forced-stop"],
    run: (trial) =>
      expectGracefulStop(trial, async (program) => {
        program.signal("SIGINT");
        // Two signals that are pending together would merge into one.
        await sleep(5);
        program.signal("SIGINT");
      }),
  },
  {
    name: "it stops while the function is still starting",
    wires: ["stdio", "ipc"],
    async run(trial) {
      const program = trial.launch({ traits: { neverReady: true } });
      await trial.watch.started(0);
      await expectCleanStop(trial, program);
    },
  },
  {
    name: "running and waiting requests finish first",
    wires: ["stdio", "file"],
    async run(trial) {
      const program = await trial.start();
      const running = await trial.client.submit("running", { hold: true });
      const { worker } = await trial.watch.call("running");
      const waiting = await trial.client.submit("waiting");
      program.signal("SIGTERM");
      await portCloses(trial);
      worker.release();
      expectResult(await running.answer, { is_correct: true });
      expectResult(await waiting.answer, { is_correct: true });
      await expectCleanEnd(trial, program);
    },
  },
  {
    name: "during the shutdown delay /ready says 503 and requests are served",
    needs: ["ready"],
    async run(trial) {
      const program = await trial.start({ env: { SHUTDOWN_DELAY: "1h" } });
      await expectService(trial);
      expectSame("the status of /ready", await statusOf(trial, "/ready"), 200);
      program.signal("SIGTERM");
      await trial.poll("/ready to say 503", async () => (await statusOf(trial, "/ready")) === 503);
      await expectService(trial);
    },
  },
  {
    name: "a second signal ends a stuck request and every process",
    wires: ["stdio", "ipc", "file"],
    needs: ["forced-stop"],
    async run(trial) {
      const env = { FUNCTION_WORKER_SEND_TIMEOUT: "1h", FUNCTION_WORKER_STOP_TIMEOUT: "1h" };
      const program = await trial.start({ env, traits: { stopsOn: "kill" } });
      await trial.client.submit("stuck", { fault: "hang" });
      await trial.watch.call("stuck");
      program.signal("SIGTERM");
      await portCloses(trial);
      await program.forceStop();
      await expectNothingLeft(trial);
    },
  },
  {
    name: "a case that a second signal cuts short gives no mark",
    wires: ["stdio", "ipc", "file"],
    needs: ["forced-stop"],
    async run(trial) {
      const program = await trial.start();
      const cases = [{ answer: "given", feedback: "", mark: 1, params: { hold: true } }];
      const marked = trial.client.evaluate("given", "other", { cases }).catch(() => undefined);
      await trial.changes.until("the case's call", () => trial.watch.calls.length === 2);
      program.signal("SIGTERM");
      await portCloses(trial);
      await program.forceStop();
      expectSame("the result", (await marked)?.result, undefined);
    },
  },
  {
    name: "a worker that ignores SIGTERM is killed after the stop timeout",
    wires: ["stdio", "ipc"],
    async run(trial) {
      const env = { FUNCTION_WORKER_STOP_TIMEOUT: "200ms" };
      const program = await trial.start({ env, traits: { stopsOn: "kill" } });
      await expectService(trial);
      await expectCleanStop(trial, program);
    },
  },
  {
    name: "the function's own children go with it",
    wires: ["stdio", "ipc", "file"],
    async run(trial) {
      const program = await trial.start({ env: { FUNCTION_WORKER_STOP_TIMEOUT: "200ms" } });
      const { answer } = await trial.client.submit("parent", { spawn: true, hold: true });
      await trial.watch.descendant();
      (await trial.watch.call("parent")).worker.release();
      expectResult(await answer);
      await expectCleanStop(trial, program);
    },
  },
];
