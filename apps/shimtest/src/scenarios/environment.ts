// Checks the stdin and the environment variables that the program under test gives to a function, and how the
// program reads some variables itself. Options such as `readsStdin` and `fault` control the test function;
// see test-function/behaviour.ts.
import { availableParallelism } from "node:os";
import {
  expectEqual,
  expectError,
  expectEvalSucceeds,
  expectFailureExit,
  expectResult,
  expectThat,
} from "../harness/expect.ts";
import type { Fixture, LaunchOptions } from "../harness/fixture.ts";
import { SOCKET_TRANSPORTS } from "../transports.ts";
import type { Scenario } from "./scenario.ts";

/** The time limit on each call is long, so that a timeout cannot end a call that blocks on stdin. */
const LONG_SEND_TIMEOUT = { FUNCTION_WORKER_SEND_TIMEOUT: "1h" };
/** These variables limit the threads that numerical libraries such as NumPy start. */
const THREAD_VARIABLES = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"];

/** Runs the program once with `env`, and resolves to the value that the function sees for each of `names`. */
async function readWorkerVariables(
  fixture: Fixture,
  env: LaunchOptions["env"],
  names: string[],
): Promise<unknown[]> {
  const newWorkerIndex = fixture.monitor.workers.length;
  const program = await fixture.startServer({ env });
  await expectEvalSucceeds(fixture);
  const worker = await fixture.monitor.waitForStartOfWorker(newWorkerIndex);
  await program.stop();
  return names.map((name) => worker.env[name]);
}

export const environment: Scenario[] = [
  {
    name: "a function that reads stdin gets end of file, unless stdin is the transport",
    transports: [...SOCKET_TRANSPORTS, "file"],
    async run(fixture) {
      await fixture.start({ env: LONG_SEND_TIMEOUT });
      await expectEvalSucceeds(fixture, { readsStdin: true });
    },
  },
  {
    name: "a call that makes the first worker exit is not retried, and the next worker's stdin is still closed",
    transports: ["ipc"],
    requires: ["worker-environment"],
    async run(fixture) {
      await fixture.start({ env: LONG_SEND_TIMEOUT });
      // Some functions exit early, with status 0, because their stdin is closed. For those, the program
      // retries the call and gives later workers an open stdin. This exit looks the same, but the call causes
      // it, so the program must do neither.
      expectError(
        fixture,
        await fixture.client.evaluate("crash", 1, { fault: "exit", status: 0 }),
        "FUNCTION_CRASHED",
      );
      await expectEvalSucceeds(fixture, { readsStdin: true });
      expectEqual("the number of times that the crashing call ran", fixture.monitor.countCalls("crash"), 1);
      expectEqual("the number of workers started", fixture.monitor.workers.length, 2);
    },
  },
  ...(["before-listening", "after-listening", "during-call"] as const).map(
    (exitsWhenStdinEnds): Scenario => ({
      name: `no request fails if the function exits when its stdin ends (${exitsWhenStdinEnds})`,
      transports: ["ipc", "http"],
      requires: ["worker-environment"],
      async run(fixture) {
        await fixture.startServer({ behaviour: { exitsWhenStdinEnds }, env: { FUNCTION_MAX_PROCS: "2" } });
        // The first worker gets a closed stdin, and exits. `hold` keeps this call running until its worker is
        // released. With "during-call", the first worker exits while the call is running.
        const { httpResponse } = await fixture.client.submit("held", { hold: true });
        await expectEvalSucceeds(fixture);
        await fixture.monitor.waitForExit(await fixture.monitor.waitForStartOfWorker(0));
        // The call may be retried on another worker, so keep releasing workers until the call completes.
        const releaseTimer = setInterval(() => {
          for (const worker of fixture.monitor.liveWorkers) worker.release();
        }, 50);
        expectResult(await httpResponse.finally(() => clearInterval(releaseTimer)), { is_correct: true });
        await expectEvalSucceeds(fixture);
      },
    }),
  ),
  {
    name: "the function gets a UTF-8 locale and PYTHONUNBUFFERED=1 by default, and FUNCTION_ENV overrides both",
    requires: ["worker-environment"],
    async run(fixture) {
      const names = ["LANG", "PYTHONUNBUFFERED"];
      // The program sets a default locale only on Linux.
      const locale = process.platform === "linux" ? "C.UTF-8" : "";
      expectEqual(
        "LANG and PYTHONUNBUFFERED by default",
        await readWorkerVariables(fixture, { LANG: "" }, names),
        [locale, "1"],
      );
      // LC_ALL also sets the locale, so the program must leave LANG empty.
      const env = { LANG: "", FUNCTION_ENV: "LC_ALL=C,PYTHONUNBUFFERED=" };
      expectEqual(
        "LANG and PYTHONUNBUFFERED with FUNCTION_ENV",
        await readWorkerVariables(fixture, env, names),
        ["", ""],
      );
    },
  },
  {
    name: "with several workers, thread limits such as OMP_NUM_THREADS divide the cores between the workers",
    requires: ["worker-environment"],
    async run(fixture) {
      const threadsWith = (env: LaunchOptions["env"]) => readWorkerVariables(fixture, env, THREAD_VARIABLES);
      const moreWorkersThanCores = { FUNCTION_MAX_PROCS: String(availableParallelism() + 1) };
      expectEqual("the thread limits with more workers than cores", await threadsWith(moreWorkersThanCores), [
        "1",
        "1",
        "1",
      ]);
      expectEqual(
        "the thread limits when the user has set one of them",
        await threadsWith({ ...moreWorkersThanCores, MKL_NUM_THREADS: "3" }),
        [undefined, undefined, "3"],
      );
      // The fixture allows only one worker by default.
      expectEqual("the thread limits with one worker", await threadsWith({}), [
        undefined,
        undefined,
        undefined,
      ]);
    },
  },
  {
    name: "logging variables with values meant for the function reach it unchanged, and do not stop start-up",
    requires: ["worker-environment"],
    async run(fixture) {
      // The program reads these variables too, but the values follow other conventions, such as Python's.
      const environments: Record<string, string>[] = [
        { LOG_LEVEL: "WARNING", LOG_FORMAT: "json" },
        { LOG_LEVEL: "CRITICAL", SENTRY_DSN: "disabled" },
        { LOG_LEVEL: "trace", SENTRY_DEBUG: "sometimes" },
        { LOG_LEVEL: "chatty", LOG_FORMAT: "%(message)s" },
      ];
      for (const env of environments) {
        expectEqual(
          "the function's logging variables",
          await readWorkerVariables(fixture, env, Object.keys(env)),
          Object.values(env),
        );
      }
      expectThat(
        /LOG_LEVEL is .*chatty/.test(fixture.log),
        "the log has no warning about the unknown LOG_LEVEL",
      );
    },
  },
  {
    name: "whitespace around AUTH_KEY is trimmed, and a blank AUTH_KEY stops start-up",
    requires: ["start-checks"],
    async run(fixture) {
      await expectFailureExit(fixture.launch({ env: { AUTH_KEY: " \n" } }));
      await fixture.start({ env: { AUTH_KEY: "secret\n" } });
      const body = { response: 1, answer: 1 };
      expectResult(await fixture.client.post(body, { headers: { "api-key": "secret" } }));
      expectError(fixture, await fixture.client.post(body), "UNAUTHORIZED");
    },
  },
];
