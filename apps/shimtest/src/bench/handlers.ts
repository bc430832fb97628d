// Benchmarks that run the SymPy example as a handler. A handler is a plain function that the program under
// test loads itself. The program imports the handler once in a parent process, and forks each worker from
// that parent.
// `measureControl` measures the alternative that a benchmark's name states after the word "against".

import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expectError } from "../harness/expect.ts";
import type { Program } from "../harness/program.ts";
import { measureMs, medianOfRuns } from "../harness/timing.ts";
import { fixedPool } from "../scenarios/scenario.ts";
import {
  forkLoopCommand,
  SIMPLE_REQUEST,
  SYMPY_HANDLER,
  SYMPY_HANDLER_WITH_FAULTS,
  TYPICAL_REQUEST,
} from "./functions.ts";
import { sendChecked, startProgram } from "./start-program.ts";
import { measureLoad } from "./throughput.ts";
import type { Benchmark, BenchRequest, Round, Sample } from "./types.ts";

type Settings = Readonly<Record<string, string>>;

const COMMON = {
  function: "sympy",
  requires: ["handlers", "warmup", "parallel", "pool-settings", "metrics"],
  transportFor: () => "stdio",
} as const satisfies Partial<Benchmark>;
const FORK_OFF = { FUNCTION_HANDLER_FORK: "off" };
const ALL_WORKER_LIMITS = {
  FUNCTION_WORKER_MEMORY_LIMIT: "512MiB",
  FUNCTION_WORKER_CPU_LIMIT: "10s",
  FUNCTION_WORKER_PROCESS_LIMIT: "32",
  FUNCTION_WORKER_FILE_SIZE_LIMIT: "10MiB",
  FUNCTION_WORKER_ENV_ALLOW: "PYTHON*",
};
const WORKERS = 2;
const CONNECTIONS_PER_WORKER = 2;
/** The isolation benchmark starts a process for each request, so a shorter run would serve too few. */
const MIN_SECONDS_FOR_ISOLATION = 5;
const RECOVERY_RUNS = 3;
const METRICS_POLL_MS = 100;

export const HANDLER_BENCHMARKS: readonly Benchmark[] = [
  isolationBenchmark("Handler isolation: a fresh process for each request, 2 workers", SIMPLE_REQUEST),
  isolationBenchmark("Handler isolation: the same with a typical expression", TYPICAL_REQUEST),
  {
    ...COMMON,
    name: "Handler memory: 8 busy workers, against no forking",
    metrics: ["workerMemory"],
    measure: (round) => measureMemory(round, {}),
    measureControl: (round) => measureMemory(round, FORK_OFF),
  },
  {
    ...COMMON,
    name: "Handler recovery: 1 worker, against no forking",
    metrics: ["afterCrash", "afterTimeout"],
    measure: (round) => measureRecovery(round, {}),
    measureControl: (round) => measureRecovery(round, FORK_OFF),
  },
  {
    ...COMMON,
    name: "Handler reuse: 2 workers, against a JSON-RPC loop",
    metrics: ["rate"],
    measure: (round) => measureRate(round, SYMPY_HANDLER),
    // Without the handler settings, the example runs in the JSON-RPC loop of assets/sympy_without_runner.py.
    measureControl: (round) => measureRate(round, {}),
  },
  {
    ...COMMON,
    name: "Handler limits: 2 workers with every limit, against none",
    requires: [...COMMON.requires, "worker-limits"],
    metrics: ["rate"],
    measure: (round) => measureRate(round, { ...SYMPY_HANDLER, ...ALL_WORKER_LIMITS }),
    measureControl: (round) => measureRate(round, SYMPY_HANDLER),
  },
  {
    ...COMMON,
    name: "Handler recording: 2 workers with a record, against none",
    requires: [...COMMON.requires, "record"],
    metrics: ["rate"],
    measure: (round) =>
      measureRate(round, { ...SYMPY_HANDLER, RECORD_FILE: join(round.fixture.folder, "record.jsonl") }),
    measureControl: (round) => measureRate(round, SYMPY_HANDLER),
  },
];

function isolationBenchmark(name: string, request: BenchRequest): Benchmark {
  const secondsFor = (round: Round) => Math.max(round.seconds, MIN_SECONDS_FOR_ISOLATION);
  return {
    name,
    function: "sympy",
    metrics: ["rate"],
    // `skip` holds the features that the program lacks. A program that lacks any of `COMMON.requires` is
    // measured on the `file` transport, which also starts a process for each call.
    transportFor: ({ skip }) =>
      COMMON.requires.every((feature) => skip[feature] === undefined) ? "stdio" : "file",
    measure(round) {
      const usesFiles = round.fixture.transport === "file";
      const settings = usesFiles ? {} : { ...SYMPY_HANDLER, FUNCTION_WORKER_MAX_REQUESTS: "1" };
      return measureRate({ ...round, seconds: secondsFor(round) }, settings, request);
    },
    async measureBaseline(round) {
      const [command, ...args] = forkLoopCommand(request, WORKERS, secondsFor(round));
      const { stdout } = await promisify(execFile)(command, args, { signal: round.fixture.signal });
      return JSON.parse(stdout);
    },
  };
}

/** Starts the program, waits until all its workers are ready, runs `measure`, and stops the program. */
async function withWorkers(
  round: Round,
  workers: number,
  settings: Settings,
  measure: (program: Program, connections: number) => Promise<Sample>,
): Promise<Sample> {
  const { fixture } = round;
  const program = await startProgram(round, "sympy", { ...fixedPool(workers), ...settings });
  // The `file` transport starts a process only when a call arrives, so it has no workers to wait for.
  if (fixture.transport !== "file") {
    // This is the line in /metrics that shows that every worker is idle.
    const allIdle = `workers{state="idle"} ${workers}\n`;
    await fixture.poll(
      `${workers} idle worker(s)`,
      async () => (await fixture.client.get("/metrics")).text.includes(allIdle),
      METRICS_POLL_MS,
    );
  }
  const sample = await measure(program, CONNECTIONS_PER_WORKER * workers);
  await program.stop();
  return sample;
}

function measureRate(round: Round, settings: Settings, request = SIMPLE_REQUEST): Promise<Sample> {
  return withWorkers(round, WORKERS, settings, (program, connections) =>
    measureLoad(round, program, request, connections),
  );
}

/**
 * Measures the workers' memory after they have served requests. A forked worker shares its parent's memory
 * pages until the worker writes to them, so a reading before any request would be too low.
 */
function measureMemory(round: Round, settings: Settings): Promise<Sample> {
  return withWorkers(round, 8, { ...SYMPY_HANDLER, ...settings }, async (program, connections) => {
    await measureLoad(round, program, TYPICAL_REQUEST, connections);
    return { workerMemory: process.platform === "linux" ? program.workerMemoryMb() : undefined };
  });
}

/** Makes the worker crash or hang, waits for the error response, and then times the next request. */
function measureRecovery(round: Round, settings: Settings): Promise<Sample> {
  const { fixture } = round;
  const timeRecovery = (fault: "exit" | "hang", code: "FUNCTION_CRASHED" | "TIMEOUT") =>
    medianOfRuns(RECOVERY_RUNS, async () => {
      expectError(fixture, await fixture.client.evaluate("x", "x", { fault }), code);
      return measureMs(() => sendChecked(round, SIMPLE_REQUEST));
    });
  // The short time limit on each call ends a hung call quickly.
  const faultSettings = { ...SYMPY_HANDLER_WITH_FAULTS, FUNCTION_WORKER_SEND_TIMEOUT: "300ms", ...settings };
  return withWorkers(round, 1, faultSettings, async () => ({
    afterCrash: await timeRecovery("exit", "FUNCTION_CRASHED"),
    afterTimeout: await timeRecovery("hang", "TIMEOUT"),
  }));
}
