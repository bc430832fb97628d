import type { HttpResponse } from "../harness/client.ts";
import { expectResult, expectThat, stopAndExpectCleanExit, summarise } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import type { Program } from "../harness/program.ts";
import { Random } from "../harness/random.ts";
import { runInParallel } from "../harness/run-in-parallel.ts";
import { median } from "../harness/timing.ts";
import { SHORT_SEND_TIMEOUT } from "../scenarios/scenario.ts";
import type { Test } from "../suite/run-test.ts";
import { ALL_TRANSPORTS, RPC_TRANSPORTS } from "../transports.ts";
import { type PlannedRequest, planFaults, planRequest } from "./plan.ts";
import { WorkerKiller } from "./worker-killer.ts";

interface Load {
  readonly seed: number;
  readonly requests: number;
  readonly faults: number;
}

const WORKERS = 4;
const CLIENTS = 16;
/** A process for each call is a hundred times slower, so files get a small part of the requests. */
const FILE_SHARE = { requests: 0.01, faults: 0.05 };
/** A shorter run shows the warming up, and no leak. */
const REQUESTS_TO_JUDGE_MEMORY = 10_000;
const MOST_MEMORY_GROWTH = 1.1;
/** A program may keep a worker's pipes for its successor. A leak would grow with the faults. */
const SPARE_DESCRIPTORS = 3 * WORKERS;

export function stressTests({ seed, ...total }: Load): Test[] {
  return ALL_TRANSPORTS.map((transport) => {
    const shareOf = (what: keyof typeof total) =>
      Math.ceil(
        total[what] *
          (transport === "file" ? FILE_SHARE[what] : (1 - FILE_SHARE[what]) / RPC_TRANSPORTS.length),
      );
    const requests = shareOf("requests");
    const load = { seed, requests, faults: Math.min(requests, shareOf("faults")) };
    const name = "a fault affects no other request, and nothing leaks";
    return {
      group: "stress",
      name,
      transport,
      steps: requests,
      run: (fixture, onStep) => stress(fixture, load, onStep),
    };
  });
}

async function stress(fixture: Fixture, { seed, requests, faults }: Load, onStep: () => void): Promise<void> {
  const { transport, client, measurements } = fixture;
  const size = { FUNCTION_MIN_PROCS: String(WORKERS), FUNCTION_MAX_PROCS: String(WORKERS) };
  const program = await fixture.start({
    env: { ...size, ...SHORT_SEND_TIMEOUT },
    behaviour: { quiet: true },
  });
  const descriptorsBefore = await descriptorsAtRest(fixture, program);
  const faultAt = planFaults(seed, transport, requests, faults);
  const killer = new WorkerKiller(fixture.monitor, new Random(seed, transport, "kills"));
  const tenths: number[][] = Array.from({ length: 10 }, () => []);
  let errors = 0;

  await runInParallel(CLIENTS, requests, async (index) => {
    const step = planRequest(seed, transport, index, faultAt.get(index));
    if (step.killsAWorker) killer.killOne();
    const sentAt = performance.now();
    const httpResponse = await client.evaluate(step.response, step.answer, step.params);
    if (httpResponse.status !== 200) errors++;
    try {
      check(step, httpResponse, () => killer.explainsFailure(sentAt));
    } catch (error) {
      throw new Error(`request ${index} of seed ${seed}: ${(error as Error).message}`);
    }
    if (index % 10 === 0) tenths[Math.floor((10 * index) / requests)]?.push(program.memoryMb("now") ?? 0);
    onStep();
  });
  const unmade = [...faultAt.values()].filter((fault) => fault === "outside kill").length - killer.count;
  measurements.push(`${requests} requests, ${faults - unmade} faults, ${errors} errors`);

  const [second = 0, last = 0] = [tenths[1], tenths[9]].map((samples) => median(samples ?? []));
  if (second > 0)
    measurements.push(
      `memory ${second.toFixed(1)} MB in the second tenth, ${last.toFixed(1)} MB in the last`,
    );
  const steady = requests < REQUESTS_TO_JUDGE_MEMORY || last <= second * MOST_MEMORY_GROWTH;
  expectThat(steady, "its memory grew by more than a tenth");

  const descriptors = await descriptorsAtRest(fixture, program, descriptorsBefore + SPARE_DESCRIPTORS);
  if (descriptors > 0) measurements.push(`descriptors ${descriptorsBefore} before, ${descriptors} after`);
  await stopAndExpectCleanExit(fixture, program);
}

function check(
  { response, expected }: PlannedRequest,
  httpResponse: HttpResponse,
  wasHitByAKill: () => boolean,
): void {
  if (expected === "error") {
    expectThat(httpResponse.status >= 500, `expected an error, got ${summarise(httpResponse)}`);
    return;
  }
  // A kill during a case shows as a warning.
  const failed = httpResponse.status === 500 || httpResponse.result?.warnings !== undefined;
  if (failed && wasHitByAKill()) {
    if (httpResponse.status === 200) expectResult(httpResponse, { echo: response });
    return;
  }
  expectResult(httpResponse, { echo: response, warnings: undefined, ...expected });
}

/** Waits until the pool is whole and no client is connected. 0 where descriptors cannot be counted. */
async function descriptorsAtRest(fixture: Fixture, program: Program, most = Number.POSITIVE_INFINITY) {
  if (fixture.transport !== "file" && fixture.supports("parallel") && fixture.supports("pool-settings"))
    await fixture.monitor.waitForListening(WORKERS);
  fixture.client.closeConnections();
  let count = 0;
  await fixture.poll(`at most ${most} descriptors to be open`, () => {
    const previous = count;
    count = program.openDescriptors() ?? 0;
    return count === previous && count <= most;
  });
  return count;
}
