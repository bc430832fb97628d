import type { Wire } from "../features.ts";
import type { Trial } from "../harness/trial.ts";
import type { Profile } from "../profile.ts";
import type { FunctionName } from "./functions.ts";

/** Every measure but the first is better when it is lower. */
export const MEASURES = {
  rate: "requests/s",
  median: "median, ms",
  p99: "p99, ms",
  cpu: "its own CPU a request, ms",
  idleMemory: "memory idle, MB",
  peakMemory: "memory at its peak, MB",
  up: "port answers, ms",
  spawned: "worker spawned, ms",
  ready: "worker ready, ms",
  answered: "answered, ms",
  exited: "exited, ms",
};

export type Measure = keyof typeof MEASURES;

/** What one round found. `generatorLoad` is the share of a core that the load generator took. */
export type Sample = Partial<Record<Measure | "generatorLoad", number>>;

/** A request, and members that its result must have. */
export interface Question {
  readonly body: { readonly response: unknown; readonly answer: unknown; readonly params: object };
  readonly expected: Readonly<Record<string, unknown>>;
}

/** What is the same for every program in a run. */
export interface Conditions {
  readonly seconds: number;
  readonly logLevel: string;
}

export interface Round extends Conditions {
  readonly trial: Trial;
  readonly profile: Profile;
}

/** One thing to time. */
export interface Work {
  readonly name: string;
  readonly function: FunctionName;
  /** The ones to report. */
  readonly measures: readonly [Measure, ...Measure[]];
  wireFor(profile: Profile): Wire;
  measure(round: Round): Promise<Sample>;
  /** The same with no shim: the limit. */
  readonly measureDirectly?: (round: Round) => Promise<Sample>;
}
