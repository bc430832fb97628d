import { TRANSPORTS, WIRES } from "../features.ts";
import type { Answer } from "../harness/client.ts";
import { describe, expectCleanStop, expectResult, expectThat } from "../harness/expect.ts";
import { inParallel } from "../harness/in-parallel.ts";
import type { Program } from "../harness/program.ts";
import { Random } from "../harness/random.ts";
import { median } from "../harness/timing.ts";
import type { Trial } from "../harness/trial.ts";
import { SHORT_SEND_TIMEOUT } from "../scenarios/scenario.ts";
import type { Check } from "../suite/verdict.ts";
import { Kills } from "./kills.ts";
import { planFaults, planStep, type Step } from "./plan.ts";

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

export function stressChecks({ seed, ...total }: Load): Check[] {
  return WIRES.map((wire) => {
    const shareOf = (what: keyof typeof total) =>
      Math.ceil(
        total[what] * (wire === "file" ? FILE_SHARE[what] : (1 - FILE_SHARE[what]) / TRANSPORTS.length),
      );
    const requests = shareOf("requests");
    const load = { seed, requests, faults: Math.min(requests, shareOf("faults")) };
    const name = "a fault costs no other request, and leaves nothing";
    return {
      group: "stress",
      name,
      wire,
      steps: requests,
      run: (trial, advance) => stress(trial, load, advance),
    };
  });
}

async function stress(trial: Trial, { seed, requests, faults }: Load, advance: () => void): Promise<void> {
  const { wire, client, figures } = trial;
  const size = { FUNCTION_MIN_PROCS: String(WORKERS), FUNCTION_MAX_PROCS: String(WORKERS) };
  const program = await trial.start({ env: { ...size, ...SHORT_SEND_TIMEOUT }, traits: { quiet: true } });
  const descriptorsBefore = await descriptorsAtRest(trial, program);
  const faultAt = planFaults(seed, wire, requests, faults);
  const kills = new Kills(trial.watch, new Random(seed, wire, "kills"));
  const tenths: number[][] = Array.from({ length: 10 }, () => []);
  let errors = 0;

  await inParallel(CLIENTS, requests, async (index) => {
    const step = planStep(seed, wire, index, faultAt.get(index));
    if (step.killsAWorker) kills.killOne();
    const sentAt = performance.now();
    const answer = await client.evaluate(step.value, step.answer, step.params);
    if (answer.status !== 200) errors++;
    try {
      check(step, answer, () => kills.excuse(sentAt));
    } catch (error) {
      throw new Error(`request ${index} of seed ${seed}: ${(error as Error).message}`);
    }
    if (index % 10 === 0) tenths[Math.floor((10 * index) / requests)]?.push(program.memory("now") ?? 0);
    advance();
  });
  const unmade = [...faultAt.values()].filter((fault) => fault === "outside kill").length - kills.made;
  figures.push(`${requests} requests, ${faults - unmade} faults, ${errors} errors`);

  const [second = 0, last = 0] = [tenths[1], tenths[9]].map((samples) => median(samples ?? []));
  if (second > 0)
    figures.push(`memory ${second.toFixed(1)} MB in the second tenth, ${last.toFixed(1)} MB in the last`);
  const steady = requests < REQUESTS_TO_JUDGE_MEMORY || last <= second * MOST_MEMORY_GROWTH;
  expectThat(steady, "its memory grew by more than a tenth");

  const descriptors = await descriptorsAtRest(trial, program, descriptorsBefore + SPARE_DESCRIPTORS);
  if (descriptors > 0) figures.push(`descriptors ${descriptorsBefore} before, ${descriptors} after`);
  await expectCleanStop(trial, program);
}

function check({ value, expected }: Step, answer: Answer, wasHitByAKill: () => boolean): void {
  if (expected === "error") {
    expectThat(answer.status >= 500, `expected an error, got ${describe(answer)}`);
    return;
  }
  // A kill during a case shows as a warning.
  const failed = answer.status === 500 || answer.result?.warnings !== undefined;
  if (failed && wasHitByAKill()) {
    if (answer.status === 200) expectResult(answer, { echo: value });
    return;
  }
  expectResult(answer, { echo: value, warnings: undefined, ...expected });
}

/** Waits until the pool is whole and no client is connected. 0 where descriptors cannot be counted. */
async function descriptorsAtRest(trial: Trial, program: Program, most = Number.POSITIVE_INFINITY) {
  if (trial.wire !== "file" && trial.claims("parallel") && trial.claims("pool-settings"))
    await trial.watch.listening(WORKERS);
  trial.client.closeConnections();
  let count = 0;
  await trial.poll(`at most ${most} descriptors to be open`, () => {
    const previous = count;
    count = program.descriptors() ?? 0;
    return count === previous && count <= most;
  });
  return count;
}
