// Work whose cost is the start of a process: the function's for every request, or the program's own.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expectSame } from "../harness/expect.ts";
import { medianOf, timed } from "../harness/timing.ts";
import type { Profile } from "../profile.ts";
import { callerOf, messageOf, startWorker } from "./direct.ts";
import { notesIn } from "./functions.ts";
import { ask, serve } from "./serving.ts";
import type { Question, Round, Sample, Work } from "./work.ts";

const QUICK: Question = {
  body: { response: "x + 1", answer: "1 + x", params: {} },
  expected: { is_correct: true },
};
/** Time for the next process to start, so that the program is not saturated. */
const PAUSE_MS = 1500;
const SHORT_RUNS = 9;
const BARE_SERVER =
  "require('http').createServer((_, answer) => answer.end()).listen(process.env.HTTP_PORT, process.env.HTTP_HOST)";

export const FRESH_PROCESSES: Work = {
  name: "SymPy, a fresh process for each request",
  function: "sympy",
  measures: ["median"],
  // Files are the one way to a fresh process for a program that cannot limit a worker's requests.
  wireFor: ({ skip }) => (skip["pool-settings"] === undefined ? "stdio" : "file"),
  async measure(round) {
    const program = await serve(round, "sympy", { FUNCTION_WORKER_MAX_REQUESTS: "1" });
    await ask(round, QUICK);
    const ms = await medianOf(round.seconds + 1, async () => {
      await sleep(PAUSE_MS);
      return timed(() => ask(round, QUICK));
    });
    await program.stop();
    return { median: ms };
  },
  async measureDirectly({ trial, seconds }) {
    const ms = await medianOf(seconds + 1, async () => {
      const exchange = await startWorker(trial, "sympy");
      await exchange(messageOf(QUICK, "ping"));
      return timed(() => callerOf(exchange, QUICK));
    });
    return { median: ms };
  },
};

export const FIRST_ANSWER: Work = {
  name: "SymPy, from the program's start",
  function: "sympy",
  measures: ["answered", "up", "spawned", "ready"],
  wireFor: () => "stdio",
  async measure(round) {
    const begunAt = now();
    const program = await serve(round, "sympy");
    const up = now() - begunAt;
    await ask(round, QUICK);
    const phases = phasesSince(begunAt, round);
    await program.stop();
    return { up, ...phases };
  },
  async measureDirectly(round) {
    const { trial } = round;
    const up = await timed(() => serve(round, "sympy", {}, bareNode(round, BARE_SERVER)));
    const begunAt = now();
    await callerOf(await startWorker(trial, "sympy"), QUICK);
    return { up, ...phasesSince(begunAt, round) };
  },
};

export const VERSION: Work = {
  name: "--version",
  function: "trivial",
  measures: ["exited"],
  wireFor: () => "stdio",
  measure: (round) => untilExit(round, { ...round.profile, args: [...round.profile.args, "--version"] }),
  measureDirectly: (round) => untilExit(round, bareNode(round, "0")),
};

const now = () => performance.timeOrigin + performance.now();

function bareNode({ profile }: Round, script: string): Profile {
  return { ...profile, command: process.execPath, args: ["--eval", script], env: {} };
}

function phasesSince(begunAt: number, { trial }: Round): Sample {
  const answered = now() - begunAt;
  const [first = ""] = readFileSync(notesIn(trial.folder), "utf8").split("\n");
  const { spawned, ready } = JSON.parse(first);
  return { spawned: spawned - begunAt, ready: ready - begunAt, answered };
}

async function untilExit({ trial }: Round, profile: Profile): Promise<Sample> {
  const run = async () => expectSame("the exit status", await trial.launch({ profile }).ended(), 0);
  return { exited: await medianOf(SHORT_RUNS, () => timed(run)) };
}
