import type { Feature } from "../features.ts";
import type { Fixture } from "../harness/fixture.ts";
import type { Profile } from "../profile.ts";
import type { Transport } from "../transports.ts";

/** The evaluation functions that a benchmark can run. functions.ts has the command line of each. */
export type FunctionName = "trivial" | "shell" | "sympy";

/**
 * The label of each metric in the report. Higher is better for `rate`, and lower for the others. The keys
 * appear in the JSON output, so do not rename them.
 */
export const METRIC_LABELS = {
  rate: "requests/s",
  median: "median, ms",
  p99: "p99, ms",
  cpu: "CPU per request, ms",
  idleMemory: "idle memory, MB",
  peakMemory: "peak memory, MB",
  // PSS, the proportional set size, divides each shared page between the processes that share it.
  workerMemory: "workers' PSS, MB",
  // These two are the latency of the first request after a worker has crashed or timed out.
  afterCrash: "result after a crash, ms",
  afterTimeout: "result after a timeout, ms",
  // The remaining metrics are times since the launch of the program under test.
  up: "port open, ms",
  spawned: "worker spawned, ms",
  ready: "worker ready, ms",
  answered: "first result, ms",
  exited: "exited, ms",
};

export type Metric = keyof typeof METRIC_LABELS;

/**
 * The values measured in one round. `generatorLoad` is the fraction of a core used by wrk, the load
 * generator.
 */
export type Sample = Partial<Record<Metric | "generatorLoad", number>>;

/** A request body, and the fields that its result must have. */
export interface BenchRequest {
  readonly body: { readonly response: unknown; readonly answer: unknown; readonly params: object };
  readonly expected: Readonly<Record<string, unknown>>;
}

/** Settings that apply to every program in a run. */
export interface BenchSettings {
  /** The duration of each throughput measurement, and of the warm-up before it. */
  readonly seconds: number;
  readonly logLevel: string;
}

/**
 * The context for one measurement of one program under test. `profile` says how to start the program, and
 * `fixture` launches the program and sends requests to it.
 */
export interface Round extends BenchSettings {
  readonly fixture: Fixture;
  readonly profile: Profile;
}

/** One workload to measure. The report has a row for each of the benchmark's metrics. */
export interface Benchmark {
  readonly name: string;
  readonly function: FunctionName;
  /** The metrics to report. Any others in a sample are ignored. */
  readonly metrics: readonly [Metric, ...Metric[]];
  /** The benchmark is skipped for a program that lacks any of these features. */
  readonly requires?: readonly Feature[];
  transportFor(profile: Profile): Transport;
  /** Measures the program in `round.profile`. */
  measure(round: Round): Promise<Sample>;
  /**
   * Measures the same workload without the program under test, usually by calling the function directly. The
   * result is the best that any program could achieve.
   */
  readonly measureBaseline?: (round: Round) => Promise<Sample>;
  /**
   * Measures the workload again, with the thing that is being studied turned off, such as forking or the
   * worker limits. This is done only for the first program that is named on shimtest's command line.
   */
  readonly measureControl?: (round: Round) => Promise<Sample>;
}
