import { inParallel } from "../harness/in-parallel.ts";
import type { Profile } from "../profile.ts";
import { Progress } from "./progress.ts";
import { type Check, judge, titleOf, type Verdict } from "./verdict.ts";

export interface Pace {
  /** How many checks run at once. */
  readonly jobs: number;
  readonly limitMs: number;
}

/** The verdicts, in the order of the checks. */
export async function runChecks(
  profiles: Profile[],
  checks: readonly Check[],
  pace: Pace,
): Promise<Verdict[]> {
  const runs = checks.flatMap((check) => profiles.map((profile) => ({ check, profile })));
  const progress = new Progress(process.stderr, runs.length);
  const verdicts: Verdict[] = [];
  await inParallel(pace.jobs, runs.length, async (index) => {
    const { check, profile } = runs[index] as (typeof runs)[number];
    let step = 0;
    const verdict = await judge(profile, check, pace.limitMs, () => progress.step(check, ++step));
    verdicts[index] = verdict;
    progress.finished(`${verdict.outcome} ${verdict.profile}: ${titleOf(verdict)}`);
  });
  progress.clear();
  return verdicts;
}
