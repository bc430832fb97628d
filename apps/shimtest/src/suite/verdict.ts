import type { Feature, Wire } from "../features.ts";
import { attempt, type Failure } from "../harness/attempt.ts";
import type { Trial } from "../harness/trial.ts";
import type { Profile } from "../profile.ts";

/** One thing to find out about a program: a scenario on a wire, or a wire's share of a load. */
export interface Check {
  readonly group: string;
  readonly name: string;
  readonly wire: Wire;
  readonly needs?: readonly Feature[];
  /** A long check calls `advance` for each step, which restarts its time limit. */
  run(trial: Trial, advance: () => void): Promise<void>;
  /** How often `advance` is called. */
  readonly steps?: number;
}

export type Verdict = Pick<Check, "group" | "name" | "wire"> & { readonly profile: string } & (
    | { readonly outcome: "pass"; readonly figures: readonly string[] }
    | ({ readonly outcome: "fail"; readonly figures: readonly string[] } & Failure)
    | { readonly outcome: "skip"; readonly feature: Feature; readonly reason: string }
  );

export function titleOf({ group, name, wire }: Pick<Check, "group" | "name" | "wire">): string {
  return `${group}: ${name} [${wire}]`;
}

export async function judge(
  profile: Profile,
  check: Check,
  limitMs: number,
  onStep = () => {},
): Promise<Verdict> {
  const { group, name, wire, needs = [] } = check;
  const subject = { profile: profile.name, group, name, wire };
  for (const feature of [wire, ...needs]) {
    const reason = profile.skip[feature];
    if (reason !== undefined) return { ...subject, outcome: "skip", feature, reason };
  }
  const { failure, figures } = await attempt(profile, wire, limitMs, (trial, restartLimit) =>
    check.run(trial, () => {
      restartLimit();
      onStep();
    }),
  );
  return failure
    ? { ...subject, outcome: "fail", figures, ...failure }
    : { ...subject, outcome: "pass", figures };
}
