// Benchmarks that measure the start-up time of the program under test or of its workers. Each
// `measureBaseline` measures the same work without that program. "SymPy" and "sympy" refer to an evaluation
// function that uses SymPy, a Python library that is slow to import.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expectEqual } from "../harness/expect.ts";
import { measureMs, medianOfRuns } from "../harness/timing.ts";
import type { Profile } from "../profile.ts";
import { createCheckedCaller, encodeCall, startWorker } from "./direct-client.ts";
import { SIMPLE_REQUEST, startTimesFile } from "./functions.ts";
import { sendChecked, startProgram } from "./start-program.ts";
import type { Benchmark, Round, Sample } from "./types.ts";

/** The pause between requests, which gives the program time to start its next worker. */
const PAUSE_MS = 1500;
/** How many times `--version` is run. The benchmark reports the median. */
const VERSION_RUNS = 9;
/** The smallest HTTP server in Node, which is the baseline for the time to open a port. */
const BARE_SERVER =
  "require('http').createServer((_, res) => res.end()).listen(process.env.HTTP_PORT, process.env.HTTP_HOST)";

/** Measures the latency of a request when no worker is reused. */
export const FRESH_PROCESS_BENCHMARK: Benchmark = {
  name: "SymPy, a fresh process for each request",
  function: "sympy",
  metrics: ["median"],
  // `skip` holds the features that the program lacks. Without the `pool-settings` feature, a program has no
  // FUNCTION_WORKER_MAX_REQUESTS, so the benchmark uses `file`, which starts a process for each call.
  transportFor: ({ skip }) => (skip["pool-settings"] === undefined ? "stdio" : "file"),
  async measure(round) {
    const program = await startProgram(round, "sympy", { FUNCTION_WORKER_MAX_REQUESTS: "1" });
    await sendChecked(round, SIMPLE_REQUEST);
    // This benchmark has no fixed duration, so --seconds sets the number of samples instead.
    const ms = await medianOfRuns(round.seconds + 1, async () => {
      await sleep(PAUSE_MS);
      return measureMs(() => sendChecked(round, SIMPLE_REQUEST));
    });
    await program.stop();
    return { median: ms };
  },
  async measureBaseline({ fixture, seconds }) {
    const ms = await medianOfRuns(seconds + 1, async () => {
      const send = await startWorker(fixture, "sympy");
      // The function does not know "ping", and replies with an error once it has loaded. Waiting for that
      // reply keeps the start-up out of the measured time.
      await send(encodeCall(SIMPLE_REQUEST, "ping"));
      // `createCheckedCaller` makes one call and checks the result.
      return measureMs(() => createCheckedCaller(send, SIMPLE_REQUEST));
    });
    return { median: ms };
  },
};

/**
 * Measures the time from the program's launch until its port is open (`up`), Python has started (`spawned`),
 * SymPy is loaded (`ready`), and the first result has arrived (`answered`).
 */
export const COLD_START_BENCHMARK: Benchmark = {
  name: "SymPy, from the program's start",
  function: "sympy",
  metrics: ["answered", "up", "spawned", "ready"],
  transportFor: () => "stdio",
  async measure(round) {
    const startedAt = now();
    const program = await startProgram(round, "sympy");
    const up = now() - startedAt;
    await sendChecked(round, SIMPLE_REQUEST);
    const timings = startupTimings(startedAt, round);
    await program.stop();
    return { up, ...timings };
  },
  async measureBaseline(round) {
    const { fixture } = round;
    // The bare server only opens a port. It never starts the "sympy" function.
    const up = await measureMs(() => startProgram(round, "sympy", {}, bareNodeProfile(round, BARE_SERVER)));
    const startedAt = now();
    // This waits for the first result, because `createCheckedCaller` makes one call and checks it.
    await createCheckedCaller(await startWorker(fixture, "sympy"), SIMPLE_REQUEST);
    return { up, ...startupTimings(startedAt, round) };
  },
};

/** Measures how long the program takes to print its version and exit. */
export const VERSION_BENCHMARK: Benchmark = {
  name: "--version",
  function: "trivial",
  metrics: ["exited"],
  transportFor: () => "stdio",
  measure: (round) => measureExit(round, { ...round.profile, args: [...round.profile.args, "--version"] }),
  // The baseline is Node running a script that does nothing.
  measureBaseline: (round) => measureExit(round, bareNodeProfile(round, "0")),
};

/** The wall-clock time in milliseconds, which can be compared with the times that Python records. */
const now = () => performance.timeOrigin + performance.now();

/** Returns a profile that runs `script` in Node instead of running the program under test. */
function bareNodeProfile({ profile }: Round, script: string): Profile {
  return { ...profile, command: process.execPath, args: ["--eval", script], env: {} };
}

/**
 * Returns the `spawned`, `ready` and `answered` metrics, in milliseconds since `startedAt`. Call this as soon
 * as the first result arrives, because `answered` is taken from the current time.
 */
function startupTimings(startedAt: number, { fixture }: Round): Sample {
  const answered = now() - startedAt;
  // Each Python process appends a line with its own times to this file.
  const [firstLine = ""] = readFileSync(startTimesFile(fixture.folder), "utf8").split("\n");
  const { spawned, ready } = JSON.parse(firstLine);
  return { spawned: spawned - startedAt, ready: ready - startedAt, answered };
}

async function measureExit({ fixture }: Round, profile: Profile): Promise<Sample> {
  const run = async () => expectEqual("the exit status", await fixture.launch({ profile }).waitForExit(), 0);
  return { exited: await medianOfRuns(VERSION_RUNS, () => measureMs(run)) };
}
