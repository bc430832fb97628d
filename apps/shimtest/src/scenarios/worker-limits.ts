// The limits that the program under test puts on a worker and its descendants. The test function is the
// evaluation function that this suite supplies. It consumes the resources that `params.uses` describes; see
// test-function/behaviour.ts.
import { readFileSync } from "node:fs";
import {
  expectEqual,
  expectError,
  expectEvalSucceeds,
  expectMetrics,
  expectResult,
  expectStartupFailure,
  expectThat,
  stopAndExpectCleanExit,
} from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { readProc } from "../harness/proc.ts";
import type { ResourceUse } from "../test-function/behaviour.ts";
import { ALL_TRANSPORTS } from "../transports.ts";
import { allRequire, EXIT_INVALID_SETTING, type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

/** How long a child process stays alive. The child must still be running when the program checks a limit. */
const LINGER_MS = 60_000;

/**
 * For each limit: its setting, the restart cause in the metrics, and a workload (`uses`) that exceeds the
 * limit. No single process exceeds the limit, so the program must add up the usage of the worker and all its
 * descendants.
 */
const LIMITS = {
  memory: {
    env: { FUNCTION_WORKER_MEMORY_LIMIT: "200MiB" },
    restartCause: "memory",
    uses: { children: { count: 2, mebibytes: 120, lingerMs: LINGER_MS } },
  },
  cpu: {
    env: { FUNCTION_WORKER_CPU_LIMIT: "1s" },
    restartCause: "cpu_time",
    uses: { children: { count: 10, inSequence: true, cpuMs: 300 } },
  },
  processes: {
    env: { FUNCTION_WORKER_PROCESS_LIMIT: "8" },
    restartCause: "processes",
    // The worker itself is the ninth process.
    uses: { children: { count: 8, lingerMs: LINGER_MS } },
  },
} satisfies Record<string, { env: object; restartCause: string; uses: ResourceUse }>;

/** Sends the response "greedy" with `params`, and expects an error that names `limit`. */
async function expectLimitError(fixture: Fixture, limit: string, params: object): Promise<void> {
  const httpResponse = await fixture.client.evaluate("greedy", "other", params);
  expectError(fixture, httpResponse, "FUNCTION_CRASHED", /exceeded its .*limit/);
  expectEqual("error_thrown.limit", JSON.parse(httpResponse.text).error.error_thrown?.limit, limit);
}

const overLimitScenarios = Object.entries(LIMITS).flatMap(
  ([limit, { env, restartCause, uses }]): Scenario[] => [
    {
      name: `exceeding the ${limit} limit fails that call and no other`,
      transports: limit === "processes" ? ALL_TRANSPORTS : ["stdio", "file"],
      requires: ["parallel", "metrics"],
      async run(fixture) {
        const { client, monitor } = fixture;
        const program = await fixture.start({ env: { ...env, FUNCTION_MAX_PROCS: "2" } });
        // This call stays paused in one worker while a call in the second worker exceeds the limit.
        const otherResponse = client.evaluate("other", "other", { hold: true });
        const { worker } = await monitor.waitForCall("other");
        await expectLimitError(fixture, limit, { uses });
        worker.release();
        expectResult(await otherResponse, { is_correct: true, pid: worker.pid });
        await expectEvalSucceeds(fixture);
        await expectMetrics(fixture, { [`worker_restarts_total{cause="${restartCause}"}`]: 1 });
        await stopAndExpectCleanExit(fixture, program);
      },
    },
    {
      name: `a case that exceeds the ${limit} limit fails the request, instead of being skipped`,
      async run(fixture) {
        await fixture.start({ env });
        // The response matches this case (an alternative answer), so skipping the case would wrongly mark the
        // response as incorrect.
        await expectLimitError(fixture, limit, {
          cases: [{ answer: "greedy", feedback: "Also right.", mark: 1, params: { uses } }],
        });
      },
    },
  ],
);

const scenarios: Scenario[] = [
  ...overLimitScenarios,
  {
    name: "a worker is not replaced while its calls stay within every limit",
    async run(fixture) {
      await fixture.start({ env: { ...LIMITS.memory.env, ...LIMITS.cpu.env, ...LIMITS.processes.env } });
      const pid = await expectEvalSucceeds(fixture);
      // Together these calls use more than the CPU limit, which applies to each call.
      const busy = { children: { count: 1, cpuMs: 400, mebibytes: 60 } };
      for (const uses of [busy, busy, busy, { children: { count: 7, lingerMs: 300 } }])
        expectEqual("the worker's pid", await expectEvalSucceeds(fixture, { uses }), pid);
      const metrics = (await fixture.client.get("/metrics")).text;
      const bytes = Number(/^shimmy_worker_memory_bytes (\d+)$/m.exec(metrics)?.[1]);
      expectThat(
        bytes > 2 ** 20 && bytes < 200 * 2 ** 20,
        `expected shimmy_worker_memory_bytes to be between 1 MiB and 200 MiB, got ${bytes}`,
      );
    },
  },
  {
    name: "a worker that leaks memory is replaced before a call can fail",
    async run(fixture) {
      await fixture.start({ env: LIMITS.memory.env });
      // The calls leak 320 MiB in total, and the limit is 200 MiB.
      const pids = new Set();
      for (let call = 0; call < 8; call++)
        pids.add(await expectEvalSucceeds(fixture, { uses: { leakMebibytes: 40 } }));
      expectThat(pids.size > 1 && pids.size < 8, `expected 2 to 7 workers to be used, got ${pids.size}`);
    },
  },
  {
    name: "requests get a 503 if a new worker already exceeds the memory limit",
    async run(fixture) {
      await fixture.startServer({ env: { FUNCTION_WORKER_MEMORY_LIMIT: "1MiB" } });
      expectError(fixture, await fixture.client.evaluate("x", "x"), "UNAVAILABLE", /memory limit/);
    },
  },
  {
    name: "a write beyond the file size limit fails with EFBIG, and does not kill the function",
    transports: ["stdio", "file"],
    async run(fixture) {
      // The program may set this limit by starting the worker through a shell. Some shells drop a variable
      // whose name has a dot, so the scenario also checks that such a variable reaches the function.
      await fixture.start({ env: { FUNCTION_WORKER_FILE_SIZE_LIMIT: "64KiB", "dotted.name": "kept" } });
      for (const [fileBytes, feedback] of [
        [65_537, "EFBIG"],
        [65_536, "written"],
      ] as const)
        expectResult(await fixture.client.evaluate("x", "x", { uses: { fileBytes } }), { feedback });
      expectEqual(
        "the function's dotted.name variable",
        fixture.monitor.workers[0]?.env["dotted.name"],
        "kept",
      );
    },
  },
  {
    name: "with FUNCTION_WORKER_ENV_ALLOW, a worker inherits only the allowed environment variables",
    async run(fixture) {
      const inherited = { MODEL: "1", APP_A: "1", LC_TIME: "C", MODEL_KEY: "1", AWS_SECRET_ACCESS_KEY: "1" };
      await fixture.start({
        env: { ...inherited, FUNCTION_WORKER_ENV_ALLOW: "MODEL, APP_*", FUNCTION_ENV: "GIVEN=1" },
      });
      await expectEvalSucceeds(fixture);
      const { env } = await fixture.monitor.waitForStartOfWorker(0);
      const names = [...Object.keys(inherited), "GIVEN", "EVAL_IO", "FUNCTION_COMMAND"];
      // Some variables are passed even if FUNCTION_WORKER_ENV_ALLOW does not list them: locale variables,
      // those that FUNCTION_ENV sets, and the EVAL_ variables that tell the function how to communicate.
      const passed = names.filter((name) => name in env);
      expectEqual("the variables that the worker received", passed, [
        "MODEL",
        "APP_A",
        "LC_TIME",
        "GIVEN",
        "EVAL_IO",
      ]);
    },
  },
  // "session" is a child in a new session, and "orphan" is such a child whose parent has exited.
  ...(["session", "orphan"] as const).map(
    (detachedChild): Scenario => ({
      name: `a descendant that leaves the worker's process group (${detachedChild}) is stopped with the worker, even with no limit set`,
      transports: ["stdio", "file"],
      async run(fixture) {
        await fixture.start({ env: { ...SHORT_SEND_TIMEOUT, FUNCTION_WORKER_STOP_TIMEOUT: "100ms" } });
        const httpResponse = fixture.client.evaluate("x", "x", { uses: { detachedChild }, fault: "hang" });
        await fixture.monitor.waitForChildProcess();
        expectError(fixture, await httpResponse, "TIMEOUT");
        const { monitor } = fixture;
        await monitor.waitForExit((await monitor.waitForCall("x")).worker);
        await fixture.waiter.until("the descendant to end", () => monitor.childProcessCount === 0);
      },
    }),
  ),
  {
    name: "a worker gets the highest oom_score_adj, so that the kernel kills it first if memory runs out",
    async run(fixture) {
      await fixture.start();
      const pid = (await expectEvalSucceeds(fixture)) as number;
      const score = readProc(pid, (folder) => readFileSync(`${folder}/oom_score_adj`, "utf8"));
      // 1000 is the maximum, which makes a process the out-of-memory killer's first choice.
      expectEqual("the worker's oom_score_adj", score, "1000\n");
    },
  },
  {
    name: "an invalid limit stops start-up, and is named in the log",
    requires: ["start-checks"],
    async run(fixture) {
      // The first two values lack a unit, and a `*` is allowed only at the end of a name.
      for (const [name, value] of Object.entries({
        FUNCTION_WORKER_MEMORY_LIMIT: "512",
        FUNCTION_WORKER_CPU_LIMIT: "10",
        FUNCTION_WORKER_PROCESS_LIMIT: "-1",
        FUNCTION_WORKER_FILE_SIZE_LIMIT: "large",
        FUNCTION_WORKER_ENV_ALLOW: "*_KEY",
      }))
        await expectStartupFailure(fixture, { [name]: value }, EXIT_INVALID_SETTING, name);
    },
  },
];

/** The limits exist only on Linux, so other systems have no scenarios in this group. */
export const workerLimits = process.platform === "linux" ? allRequire("worker-limits", scenarios) : [];
