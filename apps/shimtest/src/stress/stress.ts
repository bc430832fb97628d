// The stress tests, which keep the program under test busy while its workers fail. They check every result,
// and then check that no memory, file descriptors or processes have leaked.
import { join } from "node:path";
import type { HttpResponse } from "../harness/client.ts";
import { describeHttpResponse, expectResult, expectThat, stopAndExpectCleanExit } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import type { Program } from "../harness/program.ts";
import { Random } from "../harness/random.ts";
import { runInParallel } from "../harness/run-in-parallel.ts";
import { fixedPool, SHORT_SEND_TIMEOUT } from "../scenarios/scenario.ts";
import type { Test } from "../suite/run-test.ts";
import { ALL_TRANSPORTS, RPC_TRANSPORTS, type Transport } from "../transports.ts";
import { findForkSkipReason, HANDLER_SETTINGS, waitForIdleParent } from "./forked-handler.ts";
import { MemoryTrend, MIN_REQUESTS_FOR_MEMORY_CHECK, WARM_UP_REQUESTS } from "./memory.ts";
import { FAULTS, type Fault, type PlannedRequest, planFaults, planRequest } from "./plan.ts";
import { RecordCheck } from "./record.ts";
import { WorkerKiller } from "./worker-killer.ts";

interface StressOptions {
  readonly seed: number;
  /** The number of requests to send. */
  readonly requests: number;
  /** How many of those requests inject a fault. */
  readonly faults: number;
}

/** One sequence of requests: the warm-up, or the measured run. */
interface Phase extends StressOptions {
  /** A prefix for failure messages and request ids. It keeps two phases from sending the same request. */
  readonly label: string;
  /** Whether the function is assets/stress_handler.py, whose workers are forked from one parent process. */
  readonly isForked: boolean;
}

const WORKERS = 4;
const CLIENTS = 16;
const REQUESTS_PER_MEMORY_SAMPLE = 10;
/**
 * The `file` transport's share of the requests and faults. That transport starts a process for each call, so
 * it is about a hundred times slower than the RPC transports, which divide the rest equally.
 */
const FILE_SHARE = { requests: 0.01, faults: 0.05 };
/**
 * The allowed growth in open file descriptors. A program may keep a dead worker's three pipes open until
 * it replaces the worker. A real leak grows with every fault, and so exceeds this allowance.
 */
const ALLOWED_DESCRIPTOR_GROWTH = 3 * WORKERS;
/**
 * The faults for forked workers. `FAULTS` is listed twice to make "parent kill" rare, so that each parent
 * process lives long enough to replace many workers.
 */
const FORK_FAULTS: readonly Fault[] = [...FAULTS, ...FAULTS, "parent kill"];

/** Returns a stress test for each transport. The requests and faults are divided between the tests. */
export function stressTests(options: StressOptions): Test[] {
  return ALL_TRANSPORTS.map((transport) => ({
    ...stressTest(options, transport, false),
    name: "under load, a worker's fault affects no other request, and no memory, descriptors or processes leak",
  }));
}

/**
 * Returns the stress test for a Python function whose workers are forked (see forked-handler.ts). This test
 * sends as many requests as the test of one RPC transport.
 */
export function handlerStressTest(options: StressOptions): Test {
  return {
    ...stressTest(options, "stdio", true),
    name: "a forked Python handler keeps serving under load while its workers fail and their parent process is killed",
    requires: ["handlers", "parallel", "pool-settings"],
    findSkipReason: findForkSkipReason,
  };
}

/** Returns the stress test for `RECORD_FILE`. It sends as many requests as the test of one RPC transport. */
export function recordStressTest(options: StressOptions): Test {
  return {
    ...stressTest(options, "stdio", false, true),
    name: "the record has one line for each request, with the mark that the client got, while workers fail",
    requires: ["record"],
  };
}

function stressTest(
  { seed, ...total }: StressOptions,
  transport: Transport,
  isForked: boolean,
  isRecorded = false,
): Omit<Test, "name"> {
  const shareOf = (key: keyof typeof total) => {
    const share = transport === "file" ? FILE_SHARE[key] : (1 - FILE_SHARE[key]) / RPC_TRANSPORTS.length;
    return Math.ceil(total[key] * share);
  };
  const requests = shareOf("requests");
  const measured = { seed, requests, faults: Math.min(requests, shareOf("faults")), label: "", isForked };
  const warmUp = warmUpFor(measured);
  return {
    group: "stress",
    transport,
    steps: warmUp.requests + requests,
    run: (fixture, onStep) =>
      runStress(
        fixture,
        warmUp,
        measured,
        onStep,
        isRecorded ? new RecordCheck(join(fixture.folder, "record.jsonl")) : undefined,
      ),
  };
}

/**
 * The warm-up has the same rate of faults as the measured run, so that the program's fault handling is
 * warmed up too. The warm-up has no requests if the measured run is too short for the memory check.
 */
function warmUpFor({ requests, faults, ...phase }: Phase): Phase {
  const count = requests >= MIN_REQUESTS_FOR_MEMORY_CHECK ? WARM_UP_REQUESTS : 0;
  return { ...phase, requests: count, faults: Math.floor((count * faults) / requests), label: "warm-up " };
}

async function runStress(
  fixture: Fixture,
  warmUp: Phase,
  measured: Phase,
  onStep: () => void,
  record?: RecordCheck,
): Promise<void> {
  const { measurements } = fixture;
  const program = await fixture.start({
    env: {
      ...fixedPool(WORKERS),
      ...SHORT_SEND_TIMEOUT,
      ...(measured.isForked && HANDLER_SETTINGS),
      ...(record && { RECORD_FILE: record.file }),
    },
    behaviour: { skipsCallReports: true },
  });
  const parentDescriptors = measured.isForked ? await waitForIdleParent(fixture, WORKERS) : undefined;
  const descriptorsBefore = await countIdleDescriptors(fixture, program);

  if (warmUp.requests > 0) measurements.push(`warm-up of ${await runPhase(fixture, warmUp, record, onStep)}`);

  const memory = new MemoryTrend(measured.requests);
  const summary = await runPhase(fixture, measured, record, (index) => {
    if (index % REQUESTS_PER_MEMORY_SAMPLE === 0) memory.record(index, program.memoryMb("now") ?? 0);
    onStep();
  });
  measurements.push(summary);
  const memoryText = memory.describe();
  if (memoryText) measurements.push(memoryText);
  memory.expectNoLeak();

  // These are the checks for leaked descriptors. `waitForIdleParent` and `countIdleDescriptors` each fail the
  // test unless the count falls to their last argument or below.
  if (parentDescriptors !== undefined) {
    const after = await waitForIdleParent(fixture, WORKERS, parentDescriptors);
    const parents = fixture.monitor.workers.filter(({ isForkParent }) => isForkParent).length;
    measurements.push(`${parents} parents, with ${parentDescriptors} descriptors before and ${after} after`);
  }
  const descriptorsAfter = await countIdleDescriptors(
    fixture,
    program,
    descriptorsBefore + ALLOWED_DESCRIPTOR_GROWTH,
  );
  if (descriptorsAfter > 0)
    measurements.push(`descriptors ${descriptorsBefore} before, ${descriptorsAfter} after`);
  await stopAndExpectCleanExit(fixture, program);
  if (record) measurements.push(record.expectComplete());
}

/** Sends and checks a phase's requests. Resolves to a summary for the report. */
async function runPhase(
  fixture: Fixture,
  phase: Phase,
  record: RecordCheck | undefined,
  afterRequest: (index: number) => void,
): Promise<string> {
  const { transport, client, monitor } = fixture;
  const { seed, requests, faults, label } = phase;
  const faultByIndex = planFaults(seed, transport, requests, faults, phase.isForked ? FORK_FAULTS : FAULTS);
  const killer = new WorkerKiller(monitor, new Random(seed, transport, "kills"));
  let errors = 0;

  await runInParallel(CLIENTS, requests, async (index) => {
    const id = `${label}${index}`;
    const request = planRequest(seed, transport, id, faultByIndex.get(index));
    if (request.kills === "worker") killer.killRandomWorker();
    if (request.kills === "parent") killer.killParent(WORKERS);
    const sentAt = performance.now();
    const httpResponse = await client.evaluate(request.response, request.answer, request.params);
    if (httpResponse.status !== 200) errors++;
    record?.add(request.response, httpResponse);
    try {
      expectPlannedResult(request, httpResponse, () => killer.excusesFailure(sentAt));
    } catch (error) {
      throw new Error(`${label}request ${index} of seed ${seed}: ${(error as Error).message}`, {
        cause: error,
      });
    }
    afterRequest(index);
  });

  // A planned kill is skipped if no worker is alive at that moment, so the summary counts the actual kills.
  const plannedKills = [...faultByIndex.values()].filter(
    (fault) => fault === "outside kill" || fault === "parent kill",
  ).length;
  return `${requests} requests, ${faults - plannedKills + killer.killCount} faults, ${errors} errors`;
}

/**
 * Checks the result of one request. `isExcusedByKill` tells whether a kill by the suite explains a failure.
 * Each kill excuses a limited number of failures, so `isExcusedByKill` is called only for a failed request.
 */
function expectPlannedResult(
  { response, expected }: PlannedRequest,
  httpResponse: HttpResponse,
  isExcusedByKill: () => boolean,
): void {
  if (expected === "error") {
    expectThat(httpResponse.status >= 500, `expected an error, got ${describeHttpResponse(httpResponse)}`);
    return;
  }
  // If a worker is killed while it evaluates a case (an alternative answer), the request may get a warning
  // instead of an error.
  const failed = httpResponse.status === 500 || httpResponse.result?.warnings !== undefined;
  if (failed && isExcusedByKill()) {
    // The function echoes the student's response, which shows that the result belongs to this request.
    if (httpResponse.status === 200) expectResult(httpResponse, { echo: response });
    return;
  }
  expectResult(httpResponse, { echo: response, warnings: undefined, ...expected });
}

/**
 * Counts the program's open file descriptors once all workers are running, no client is connected, and the
 * count is stable and at most `max`. Resolves to 0 on systems where descriptors cannot be counted.
 */
async function countIdleDescriptors(fixture: Fixture, program: Program, max = Number.POSITIVE_INFINITY) {
  if (fixture.transport !== "file" && fixture.supports("parallel") && fixture.supports("pool-settings"))
    await fixture.monitor.waitForListeningCount(WORKERS);
  fixture.client.closeConnections();
  let count = 0;
  await fixture.poll(`the program to have at most ${max} open file descriptors`, () => {
    const previous = count;
    count = program.openDescriptors() ?? 0;
    return count === previous && count <= max;
  });
  return count;
}
