// Closed-loop benchmarks, in which each connection sends its next request as soon as it gets an HTTP
// response.

import { LOOPBACK } from "../harness/ports.ts";
import type { Program } from "../harness/program.ts";
import { measureMs, median } from "../harness/timing.ts";
import { fixedPool } from "../scenarios/scenario.ts";
import type { Transport } from "../transports.ts";
import { createCheckedCaller, encodeCall, startWorker } from "./direct-client.ts";
import { sendChecked, startProgram } from "./start-program.ts";
import type { Benchmark, BenchRequest, Round, Sample } from "./types.ts";
import { runWrk } from "./wrk.ts";

interface ThroughputOptions extends Pick<Benchmark, "name" | "function" | "metrics"> {
  readonly transport: Transport;
  readonly workers: number;
  readonly connections: number;
  /** Builds the request on demand, because some requests are large. */
  readonly request: () => BenchRequest;
  /** Extra environment variables for the program. */
  readonly settings?: Readonly<Record<string, string>>;
  /**
   * The number of cases (alternative answers) in the request. The baseline imitates them with this many extra
   * calls, shared between the workers.
   */
  readonly caseCount?: number;
}

/** Defines a benchmark that keeps the program busy with one repeated request. */
export function throughputBenchmark(options: ThroughputOptions): Benchmark {
  return {
    ...options,
    transportFor: () => options.transport,
    measure: (round) => measureProgram(options, round),
    // The `file` transport has no baseline. It spawns a process for each call, which would cost as much in
    // shimtest as it does in the program under test.
    measureBaseline:
      options.transport === "file" ? undefined : (round) => measureFunctionAlone(options, round),
  };
}

async function measureProgram(options: ThroughputOptions, round: Round): Promise<Sample> {
  const program = await startProgram(round, options.function, {
    ...fixedPool(options.workers),
    ...options.settings,
  });
  const sample = await measureLoad(round, program, options.request(), options.connections);
  await program.stop();
  return sample;
}

/** Keeps a running program busy with one request: first to warm it up, and then to measure it. */
export async function measureLoad(
  round: Round,
  program: Program,
  request: BenchRequest,
  connections: number,
): Promise<Sample> {
  const { fixture, seconds } = round;
  // Some programs accept requests before the function is listening, so retry until a request succeeds.
  await fixture.poll("a first result", async () => (await fixture.client.post(request.body)).status < 500);
  const expected = await sendChecked(round, request);
  const idleMemory = program.memoryMb("now");
  const url = `http://${LOOPBACK}:${fixture.client.port}/`;
  const wrkOptions = {
    url,
    body: JSON.stringify(request.body),
    expected,
    connections,
    seconds,
  };

  // The first run of wrk, the load generator, is the warm-up.
  await runWrk(fixture, wrkOptions);
  // Once one more request has completed, the warm-up's requests have left the program's queue.
  await sendChecked(round, request);
  const cpuBefore = program.cpuMs();
  const { responses, ...timings } = await runWrk(fixture, wrkOptions);
  const cpuAfter = program.cpuMs();
  const cpu =
    cpuBefore === undefined || cpuAfter === undefined ? undefined : (cpuAfter - cpuBefore) / responses;
  const peakMemory = program.memoryMb("peak");
  return { ...timings, cpu, idleMemory, peakMemory };
}

/** Measures the baseline, which is the function called directly, with no program in between. */
async function measureFunctionAlone(
  options: ThroughputOptions,
  { fixture, seconds }: Round,
): Promise<Sample> {
  const request = options.request();
  const { caseCount = 0 } = options;
  // The student's response matches only a case, and not the main answer. The function alone does not apply
  // cases, so it marks the response incorrect.
  const directRequest = caseCount > 0 ? { ...request, expected: { is_correct: false } } : request;
  const start = async () => createCheckedCaller(await startWorker(fixture, options.function), directRequest);
  const callers = await Promise.all(Array.from({ length: options.workers }, start));
  const [firstCaller] = callers as [(typeof callers)[number]];
  // This imitates the program: one call for the main answer, and then one for each case on any free worker.
  const callWithCases = async () => {
    await firstCaller.call();
    let remaining = caseCount;
    await Promise.all(
      callers.map(async ({ call }) => {
        while (remaining-- > 0) await call();
      }),
    );
  };
  const requestSenders = caseCount > 0 ? [callWithCases] : callers.map(({ call }) => call);
  const wrkOptions = {
    url: fixture.address,
    body: `${encodeCall(directRequest)}`,
    expected: `${firstCaller.reply}`,
    connections: 1,
  };
  // wrk is used for HTTP, because Node's HTTP client would be the bottleneck.
  const run = () =>
    options.transport === "http"
      ? runWrk(fixture, { ...wrkOptions, seconds })
      : measureInLoops(requestSenders, seconds);
  // The first run is the warm-up.
  await run();
  const { rate, median: medianMs } = await run();
  return { rate, median: medianMs };
}

/** Calls each sender in its own loop for `seconds`, and returns the total rate and the median latency. */
async function measureInLoops(senders: (() => Promise<void>)[], seconds: number): Promise<Sample> {
  const timings: number[] = [];
  const endsAt = performance.now() + 1000 * seconds;
  const rates = await Promise.all(
    senders.map(async (call) => {
      let calls = 0;
      const ms = await measureMs(async () => {
        for (; performance.now() < endsAt; calls++) timings.push(await measureMs(call));
      });
      return (1000 * calls) / ms;
    }),
  );
  return { rate: rates.reduce((sum, rate) => sum + rate), median: median(timings) };
}
