// The limits that the program under test puts on a worker and its descendants. The `uses` option makes the
// test function consume resources; see test-function/behaviour.ts.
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
import { allRequire, type Scenario, SHORT_SEND_TIMEOUT } from "./scenario.ts";

/** This time is long enough for a child process to still be running when the limit is checked. */
const LINGER_MS = 60_000;

/**
 * For each limit: its setting, the restart cause in the metrics, and a workload. No single process in a
 * workload exceeds the limit, so the program must add up all the worker's descendants.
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
    uses: { children: { count: 8, lingerMs: LINGER_MS } },
  },
} satisfies Record<string, { env: object; restartCause: string; uses: ResourceUse }>;

async function expectLimitError(fixture: Fixture, limit: string, params: object): Promise<void> {
  const httpResponse = await fixture.client.evaluate("greedy", "other", params);
  expectError(fixture, httpResponse, "FUNCTION_CRASHED", /exceeded its .*limit/);
  expectEqual("error_thrown.limit", JSON.parse(httpResponse.text).error.error_thrown?.limit, limit);
}

const exceedingScenarios = Object.entries(LIMITS).flatMap(
  ([limit, { env, restartCause, uses }]): Scenario[] => [
    {
      name: `exceeding the ${limit} limit fails that call and no other`,
      transports: limit === "processes" ? ALL_TRANSPORTS : ["stdio", "file"],
      requires: ["parallel", "metrics"],
      async run(fixture) {
        const { client, monitor } = fixture;
        const program = await fixture.start({ env: { ...env, FUNCTION_MAX_PROCS: "2" } });
        const other = client.evaluate("other", "other", { hold: true });
        const { worker } = await monitor.waitForCall("other");
        await expectLimitError(fixture, limit, { uses });
        worker.release();
        expectResult(await other, { is_correct: true, pid: worker.pid });
        await expectEvalSucceeds(fixture);
        await expectMetrics(fixture, { [`worker_restarts_total{cause="${restartCause}"}`]: 1 });
        await stopAndExpectCleanExit(fixture, program);
      },
    },
    {
      name: `a case that exceeds the ${limit} limit cannot lead to a wrong mark`,
      async run(fixture) {
        await fixture.start({ env });
        await expectLimitError(fixture, limit, {
          cases: [{ answer: "greedy", feedback: "Also right.", mark: 1, params: { uses } }],
        });
      },
    },
  ],
);

const scenarios: Scenario[] = [
  ...exceedingScenarios,
  {
    name: "calls within every limit are marked by the same worker",
    async run(fixture) {
      await fixture.start({ env: { ...LIMITS.memory.env, ...LIMITS.cpu.env, ...LIMITS.processes.env } });
      const pid = await expectEvalSucceeds(fixture);
      // Together these calls use more than the CPU limit, which applies to each call.
      const busy = { children: { count: 1, cpuMs: 400, mebibytes: 60 } };
      for (const uses of [busy, busy, busy, { children: { count: 7, lingerMs: 300 } }])
        expectEqual("the worker's pid", await expectEvalSucceeds(fixture, { uses }), pid);
      const metrics = (await fixture.client.get("/metrics")).text;
      const bytes = Number(/^shimmy_worker_memory_bytes (\d+)$/m.exec(metrics)?.[1]);
      expectThat(bytes > 2 ** 20 && bytes < 200 * 2 ** 20, `expected the worker's memory, got ${bytes}`);
    },
  },
  {
    name: "a worker that leaks memory is replaced before a call can fail",
    async run(fixture) {
      await fixture.start({ env: LIMITS.memory.env });
      const pids = new Set();
      for (let call = 0; call < 8; call++)
        pids.add(await expectEvalSucceeds(fixture, { uses: { leakMebibytes: 40 } }));
      expectThat(pids.size > 1 && pids.size < 8, `expected a few workers, got ${pids.size}`);
    },
  },
  {
    name: "a worker that is over the memory limit from the start is a failed start",
    async run(fixture) {
      await fixture.startServer({ env: { FUNCTION_WORKER_MEMORY_LIMIT: "1MiB" } });
      expectError(fixture, await fixture.client.evaluate("x", "x"), "UNAVAILABLE", /memory limit/);
    },
  },
  {
    name: "a write beyond the file size limit fails, and the function lives on",
    transports: ["stdio", "file"],
    async run(fixture) {
      // If the program sets this limit through a shell, that shell could drop a variable whose name has a
      // dot.
      await fixture.start({ env: { FUNCTION_WORKER_FILE_SIZE_LIMIT: "64KiB", "dotted.name": "kept" } });
      for (const [fileBytes, feedback] of [
        [65_537, "EFBIG"],
        [65_536, "written"],
      ] as const)
        expectResult(await fixture.client.evaluate("x", "x", { uses: { fileBytes } }), { feedback });
      expectEqual("a variable with a dot", fixture.monitor.workers[0]?.env["dotted.name"], "kept");
    },
  },
  {
    name: "a worker inherits only the variables that are allowed",
    async run(fixture) {
      const inherited = { MODEL: "1", APP_A: "1", LC_TIME: "C", MODEL_KEY: "1", AWS_SECRET_ACCESS_KEY: "1" };
      await fixture.start({
        env: { ...inherited, FUNCTION_WORKER_ENV_ALLOW: "MODEL, APP_*", FUNCTION_ENV: "GIVEN=1" },
      });
      await expectEvalSucceeds(fixture);
      const { env } = await fixture.monitor.waitForStart(0);
      const names = [...Object.keys(inherited), "GIVEN", "EVAL_IO", "FUNCTION_COMMAND"];
      const passed = names.filter((name) => name in env);
      expectEqual("the variables that passed", passed, ["MODEL", "APP_A", "LC_TIME", "GIVEN", "EVAL_IO"]);
    },
  },
  ...(["session", "orphan"] as const).map(
    (escapes): Scenario => ({
      name: `a descendant that escapes (${escapes}) ends with its worker, even with no limit set`,
      transports: ["stdio", "file"],
      async run(fixture) {
        await fixture.start({ env: { ...SHORT_SEND_TIMEOUT, FUNCTION_WORKER_STOP_TIMEOUT: "100ms" } });
        const httpResponse = fixture.client.evaluate("x", "x", { uses: { escapes }, fault: "hang" });
        await fixture.monitor.waitForChildProcess();
        expectError(fixture, await httpResponse, "TIMEOUT");
        const { monitor } = fixture;
        await monitor.waitForExit((await monitor.waitForCall("x")).worker);
        await fixture.waiter.until("the descendant to end", () => monitor.childProcessCount === 0);
      },
    }),
  ),
  {
    name: "the kernel would kill a worker before the program if memory ran out",
    async run(fixture) {
      await fixture.start();
      const pid = (await expectEvalSucceeds(fixture)) as number;
      const score = readProc(pid, (folder) => readFileSync(`${folder}/oom_score_adj`, "utf8"));
      // 1000 is the maximum, which makes a process the out-of-memory killer's first choice.
      expectEqual("the worker's oom_score_adj", score, "1000\n");
    },
  },
  {
    name: "an invalid limit is refused at the start",
    requires: ["start-checks"],
    async run(fixture) {
      for (const [name, value] of Object.entries({
        FUNCTION_WORKER_MEMORY_LIMIT: "512",
        FUNCTION_WORKER_CPU_LIMIT: "10",
        FUNCTION_WORKER_PROCESS_LIMIT: "-1",
        FUNCTION_WORKER_FILE_SIZE_LIMIT: "large",
        FUNCTION_WORKER_ENV_ALLOW: "*_KEY",
      }))
        await expectStartupFailure(fixture, { [name]: value }, 2, name);
    },
  },
];

/** The limits exist only on Linux, so other systems have no scenarios in this group. */
export const workerLimits = process.platform === "linux" ? allRequire("worker-limits", scenarios) : [];
