import type { HttpResponse } from "../harness/client.ts";
import { expectResult, expectThat, stopAndExpectCleanExit, summarise } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import type { Program } from "../harness/program.ts";
import { Random } from "../harness/random.ts";
import { runInParallel } from "../harness/run-in-parallel.ts";
import { SHORT_SEND_TIMEOUT } from "../scenarios/scenario.ts";
import type { Test } from "../suite/run-test.ts";
import { ALL_TRANSPORTS, RPC_TRANSPORTS } from "../transports.ts";
import { MemoryTrend, MIN_REQUESTS_FOR_MEMORY_CHECK, WARM_UP_REQUESTS } from "./memory.ts";
import { type PlannedRequest, planFaults, planRequest } from "./plan.ts";
import { WorkerKiller } from "./worker-killer.ts";

interface StressOptions {
  readonly seed: number;
  readonly requests: number;
  readonly faults: number;
}

/** One sequence of requests: the warm-up, or the measured run. */
interface Phase extends StressOptions {
  /** Prefixes failure messages, and each request's id so that no two phases send the same request. */
  readonly label: string;
}

const WORKERS = 4;
const CLIENTS = 16;
const REQUESTS_PER_MEMORY_SAMPLE = 10;
/** Starting a process for each call is about a hundred times slower, so `file` gets a small share of the load. */
const FILE_SHARE = { requests: 0.01, faults: 0.05 };
/** A program may keep a worker's three pipes for its replacement. A real leak would grow with every fault. */
const SPARE_DESCRIPTORS = 3 * WORKERS;

/** Returns a stress test for each transport. The requests and faults are divided between them. */
export function stressTests({ seed, ...total }: StressOptions): Test[] {
  return ALL_TRANSPORTS.map((transport) => {
    const shareOf = (key: keyof typeof total) => {
      const share = transport === "file" ? FILE_SHARE[key] : (1 - FILE_SHARE[key]) / RPC_TRANSPORTS.length;
      return Math.ceil(total[key] * share);
    };
    const requests = shareOf("requests");
    const measured = { seed, requests, faults: Math.min(requests, shareOf("faults")), label: "" };
    const warmUp = warmUpFor(measured);
    return {
      group: "stress",
      name: "a fault affects no other request, and nothing leaks",
      transport,
      steps: warmUp.requests + requests,
      run: (fixture, onStep) => runStress(fixture, warmUp, measured, onStep),
    };
  });
}

/**
 * The warm-up has the same rate of faults as the measured run, so that the code which handles them is warm too.
 * It is empty if the run is too short for the memory check.
 */
function warmUpFor({ seed, requests, faults }: Phase): Phase {
  const count = requests >= MIN_REQUESTS_FOR_MEMORY_CHECK ? WARM_UP_REQUESTS : 0;
  return { seed, requests: count, faults: Math.floor((count * faults) / requests), label: "warm-up " };
}

async function runStress(
  fixture: Fixture,
  warmUp: Phase,
  measured: Phase,
  onStep: () => void,
): Promise<void> {
  const { measurements } = fixture;
  const poolSize = { FUNCTION_MIN_PROCS: String(WORKERS), FUNCTION_MAX_PROCS: String(WORKERS) };
  const program = await fixture.start({
    env: { ...poolSize, ...SHORT_SEND_TIMEOUT },
    behaviour: { quiet: true },
  });
  const descriptorsBefore = await countIdleDescriptors(fixture, program);

  if (warmUp.requests > 0) measurements.push(`warm-up of ${await runPhase(fixture, warmUp, onStep)}`);

  const memory = new MemoryTrend(measured.requests);
  const counts = await runPhase(fixture, measured, (index) => {
    if (index % REQUESTS_PER_MEMORY_SAMPLE === 0) memory.record(index, program.memoryMb("now") ?? 0);
    onStep();
  });
  measurements.push(counts);
  const memoryText = memory.describe();
  if (memoryText) measurements.push(memoryText);
  memory.expectNoGrowth();

  const descriptors = await countIdleDescriptors(fixture, program, descriptorsBefore + SPARE_DESCRIPTORS);
  if (descriptors > 0) measurements.push(`descriptors ${descriptorsBefore} before, ${descriptors} after`);
  await stopAndExpectCleanExit(fixture, program);
}

/** Sends and checks a phase's requests. Resolves to its counts, as text for the report. */
async function runPhase(
  fixture: Fixture,
  phase: Phase,
  afterRequest: (index: number) => void,
): Promise<string> {
  const { transport, client, monitor } = fixture;
  const { seed, requests, faults, label } = phase;
  const faultByIndex = planFaults(seed, transport, requests, faults);
  const killer = new WorkerKiller(monitor, new Random(seed, transport, "kills"));
  let errors = 0;

  await runInParallel(CLIENTS, requests, async (index) => {
    const id = `${label}${index}`;
    const request = planRequest(seed, transport, id, faultByIndex.get(index));
    if (request.killsAWorker) killer.killOne();
    const sentAt = performance.now();
    const httpResponse = await client.evaluate(request.response, request.answer, request.params);
    if (httpResponse.status !== 200) errors++;
    try {
      expectPlannedResult(request, httpResponse, () => killer.explainsFailure(sentAt));
    } catch (error) {
      throw new Error(`${label}request ${index} of seed ${seed}: ${(error as Error).message}`, {
        cause: error,
      });
    }
    afterRequest(index);
  });

  // A planned kill is skipped if no worker is alive at that moment.
  const plannedKills = [...faultByIndex.values()].filter((fault) => fault === "outside kill").length;
  return `${requests} requests, ${faults - plannedKills + killer.count} faults, ${errors} errors`;
}

function expectPlannedResult(
  { response, expected }: PlannedRequest,
  httpResponse: HttpResponse,
  wasHitByAKill: () => boolean,
): void {
  if (expected === "error") {
    expectThat(httpResponse.status >= 500, `expected an error, got ${summarise(httpResponse)}`);
    return;
  }
  // A worker that is killed during a case may cause a warning instead of an error.
  const failed = httpResponse.status === 500 || httpResponse.result?.warnings !== undefined;
  if (failed && wasHitByAKill()) {
    if (httpResponse.status === 200) expectResult(httpResponse, { echo: response });
    return;
  }
  expectResult(httpResponse, { echo: response, warnings: undefined, ...expected });
}

/**
 * Counts the program's open file descriptors once all workers are running, no client is connected, and the
 * count is stable and at most `max`. Resolves to 0 on systems where they cannot be counted.
 */
async function countIdleDescriptors(fixture: Fixture, program: Program, max = Number.POSITIVE_INFINITY) {
  if (fixture.transport !== "file" && fixture.supports("parallel") && fixture.supports("pool-settings"))
    await fixture.monitor.waitForListening(WORKERS);
  fixture.client.closeConnections();
  let count = 0;
  await fixture.poll(`at most ${max} descriptors to be open`, () => {
    const previous = count;
    count = program.openDescriptors() ?? 0;
    return count === previous && count <= max;
  });
  return count;
}
