// Runs every work for every program, round after round, so that a slow minute of the machine hits them all.
import { attempt } from "../harness/attempt.ts";
import type { Profile } from "../profile.ts";
import { Progress } from "../suite/progress.ts";
import { UsageError } from "../usage-error.ts";
import { obstacleTo } from "./functions.ts";
import type { Conditions, Sample, Work } from "./work.ts";
import { hasWrk } from "./wrk.ts";

/** The name of the column for the function alone. */
export const LIMIT = "limit";

export interface Plan extends Conditions {
  readonly works: readonly Work[];
  readonly rounds: number;
  /** For one round of one program, beyond the time that its load is meant to take. */
  readonly limitMs: number;
}

/** What one program, or the limit, made of one work. */
export interface Series {
  readonly work: Work;
  readonly subject: string;
  readonly samples: Sample[];
  /** With either, there are no further rounds, and no figures. */
  problem?: { readonly kind: "failed" | "skipped"; readonly message: string; readonly log?: string };
}

export async function runBench(profiles: readonly Profile[], plan: Plan): Promise<Series[]> {
  if (profiles.some(({ name }) => name === LIMIT))
    throw new UsageError(`the name "${LIMIT}" is taken by the function alone; give the profile another`);
  if (!hasWrk()) throw new UsageError("bench needs the load generator wrk on PATH (apt install wrk)");
  const obstacles = new Map(
    [...new Set(plan.works.map((work) => work.function))].map((name) => [name, obstacleTo(name)]),
  );
  const heats = plan.works.map((work) => entrantsOf(work, profiles, obstacles.get(work.function)));
  const progress = new Progress(process.stderr, plan.rounds * heats.flat().length);

  for (let round = 0; round < plan.rounds; round++) {
    for (const heat of heats) {
      // Nobody is always first.
      const turn = round % heat.length;
      for (const entrant of [...heat.slice(turn), ...heat.slice(0, turn)]) {
        const { series } = entrant;
        if (!series.problem) await runRound(entrant, plan);
        progress.finished(`${series.problem?.kind ?? "timed"} ${series.subject}: ${series.work.name}`);
      }
    }
  }
  progress.clear();
  return heats.flat().map(({ series }) => series);
}

interface Entrant {
  readonly series: Series;
  readonly profile: Profile;
  readonly measure: Work["measure"];
}

function entrantsOf(work: Work, profiles: readonly Profile[], obstacle: string | undefined): Entrant[] {
  const entrant = (subject: string, profile: Profile, measure: Work["measure"]) => {
    const message = obstacle ?? profile.skip[work.wireFor(profile)];
    const series: Series = { work, subject, samples: [] };
    if (message !== undefined) series.problem = { kind: "skipped", message };
    return { series, profile, measure };
  };
  const programs = profiles.map((profile) => entrant(profile.name, profile, work.measure));
  if (!work.measureDirectly) return programs;
  return [...programs, entrant(LIMIT, { ...(profiles[0] as Profile), skip: {} }, work.measureDirectly)];
}

async function runRound({ series, profile, measure }: Entrant, plan: Plan): Promise<void> {
  const { seconds, logLevel, limitMs } = plan;
  const { failure } = await attempt(
    profile,
    series.work.wireFor(profile),
    limitMs + 4000 * seconds,
    async (trial) => {
      series.samples.push(await measure({ trial, profile, seconds, logLevel }));
    },
  );
  if (failure) series.problem = { kind: "failed", ...failure };
}
