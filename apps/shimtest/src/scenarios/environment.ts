// The stdin and variables that a function gets, and the variables that it shares with the program.
import { availableParallelism } from "node:os";
import { SOCKETS } from "../features.ts";
import { expectError, expectResult, expectSame, expectService, expectThat } from "../harness/expect.ts";
import type { Setup, Trial } from "../harness/trial.ts";
import type { Scenario } from "./scenario.ts";

const NO_SEND_TIMEOUT = { FUNCTION_WORKER_SEND_TIMEOUT: "1h" };
const THREAD_VARIABLES = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"];

/** Runs the program once, and resolves to the values that its function sees for these variables. */
async function variablesSeen(trial: Trial, env: Setup["env"], names: string[]): Promise<unknown[]> {
  const index = trial.watch.workers.length;
  const program = await trial.serve({ env });
  await expectService(trial);
  const worker = await trial.watch.started(index);
  await program.stop();
  return names.map((name) => worker.env[name]);
}

export const environment: Scenario[] = [
  {
    name: "stdin is at its end when it is not the transport",
    wires: [...SOCKETS, "file"],
    async run(trial) {
      await trial.start({ env: NO_SEND_TIMEOUT });
      await expectService(trial, { readsStdin: true });
    },
  },
  {
    name: "a call that crashes the first worker runs once, and stdin stays at its end",
    wires: ["ipc"],
    needs: ["worker-environment"],
    async run(trial) {
      await trial.start({ env: NO_SEND_TIMEOUT });
      expectError(
        trial,
        await trial.client.evaluate("crash", 1, { fault: "exit", status: 0 }),
        "FUNCTION_CRASHED",
      );
      await expectService(trial, { readsStdin: true });
      expectSame(
        "runs of the call",
        trial.watch.calls.filter(({ response }) => response === "crash").length,
        1,
      );
      expectSame("workers started", trial.watch.workers.length, 2);
    },
  },
  ...(["before-listening", "after-listening", "later"] as const).map(
    (exitsWithoutStdin): Scenario => ({
      name: `a function that exits when stdin ends (${exitsWithoutStdin}) loses no request`,
      wires: ["ipc", "http"],
      needs: ["worker-environment"],
      async run(trial) {
        await trial.serve({ traits: { exitsWithoutStdin }, env: { FUNCTION_MAX_PROCS: "2" } });
        const { answer } = await trial.client.submit("held", { hold: true });
        await expectService(trial);
        await trial.watch.gone(await trial.watch.started(0));
        // The call may reach a worker that then exits, so every worker is released until it is answered.
        const releasing = setInterval(() => {
          for (const worker of trial.watch.alive) worker.release();
        }, 50);
        expectResult(await answer.finally(() => clearInterval(releasing)), { is_correct: true });
        await expectService(trial);
      },
    }),
  ),
  {
    name: "the function gets a UTF-8 locale and unbuffered Python output, unless they are set",
    needs: ["worker-environment"],
    async run(trial) {
      const names = ["LANG", "PYTHONUNBUFFERED"];
      const locale = process.platform === "linux" ? "C.UTF-8" : "";
      expectSame("the defaults", await variablesSeen(trial, { LANG: "" }, names), [locale, "1"]);
      const env = { LANG: "", FUNCTION_ENV: "LC_ALL=C,PYTHONUNBUFFERED=" };
      expectSame("the variables", await variablesSeen(trial, env, names), ["", ""]);
    },
  },
  {
    name: "workers that can run at once share the cores between their numerical threads",
    needs: ["worker-environment"],
    async run(trial) {
      const threadsWith = (env: Setup["env"]) => variablesSeen(trial, env, THREAD_VARIABLES);
      const many = { FUNCTION_MAX_PROCS: String(availableParallelism() + 1) };
      expectSame("with many workers", await threadsWith(many), ["1", "1", "1"]);
      expectSame("with one set", await threadsWith({ ...many, MKL_NUM_THREADS: "3" }), [
        undefined,
        undefined,
        "3",
      ]);
      expectSame("with one worker", await threadsWith({}), [undefined, undefined, undefined]);
    },
  },
  {
    name: "the function's own values for the logging variables do not stop the start",
    needs: ["worker-environment"],
    async run(trial) {
      const environments: Record<string, string>[] = [
        { LOG_LEVEL: "WARNING", LOG_FORMAT: "json" },
        { LOG_LEVEL: "CRITICAL", SENTRY_DSN: "disabled" },
        { LOG_LEVEL: "trace", SENTRY_DEBUG: "sometimes" },
        { LOG_LEVEL: "chatty", LOG_FORMAT: "%(message)s" },
      ];
      for (const env of environments) {
        expectSame("the variables", await variablesSeen(trial, env, Object.keys(env)), Object.values(env));
      }
      expectThat(/LOG_LEVEL is .*chatty/.test(trial.log), "the log does not warn of LOG_LEVEL");
    },
  },
  {
    name: "a key's outer white space is dropped, and a key of nothing else is refused",
    needs: ["start-checks"],
    async run(trial) {
      expectThat((await trial.launch({ env: { AUTH_KEY: " \n" } }).ended()) !== 0, "the exit status is 0");
      await trial.start({ env: { AUTH_KEY: "secret\n" } });
      const body = { response: 1, answer: 1 };
      expectResult(await trial.client.post(body, { headers: { "api-key": "secret" } }));
      expectError(trial, await trial.client.post(body), "UNAUTHORIZED");
    },
  },
];
