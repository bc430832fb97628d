import { withFixture } from "../harness/with-fixture.ts";
import type { Profile } from "../profile.ts";
import { Progress } from "../suite/progress.ts";
import { UsageError } from "../usage-error.ts";
import { findSkipReason } from "./functions.ts";
import type { Benchmark, BenchSettings, Sample } from "./types.ts";
import { hasWrk } from "./wrk.ts";

/**
 * The report's name for the baseline, which is the function called with no program in between. It is a limit
 * in the sense that no program can be faster.
 */
export const BASELINE = "limit";

/**
 * The report's name for the control, which is the first profile (program under test) running without the
 * feature that a benchmark is about.
 */
export const controlName = (profileName: string) => `${profileName} (control)`;

export interface BenchPlan extends BenchSettings {
  readonly benchmarks: readonly Benchmark[];
  readonly rounds: number;
  /** The time limit for one round of one program, in addition to the time allowed for sending requests. */
  readonly timeoutMs: number;
}

/** The samples of one benchmark for one subject, which is a profile, the baseline or the control. */
export interface Series {
  readonly benchmark: Benchmark;
  readonly subject: string;
  readonly samples: Sample[];
  /** Once a problem is recorded, the remaining rounds are not run and no statistics are reported. */
  problem?: { readonly kind: "failed" | "skipped"; readonly message: string; readonly log?: string };
}

/**
 * Runs every benchmark for every profile. The rounds are interleaved, so that a temporary slowdown of the
 * machine affects all the programs equally.
 */
export async function runBenchmarks(profiles: readonly Profile[], plan: BenchPlan): Promise<Series[]> {
  if (profiles.some(({ name }) => name === BASELINE))
    throw new UsageError(`the name "${BASELINE}" is taken by the baseline column; rename the profile`);
  if (!hasWrk()) throw new UsageError("bench needs the load generator wrk on PATH (apt install wrk)");
  const skipReasons = new Map(
    [...new Set(plan.benchmarks.map((benchmark) => benchmark.function))].map((name) => [
      name,
      findSkipReason(name),
    ]),
  );
  const participantsByBenchmark = plan.benchmarks.map((benchmark) =>
    participantsFor(benchmark, profiles, skipReasons.get(benchmark.function)),
  );
  const progress = new Progress(process.stderr, plan.rounds * participantsByBenchmark.flat().length);

  for (let round = 0; round < plan.rounds; round++) {
    for (const participants of participantsByBenchmark) {
      // Rotate the order, so that no program always runs first.
      const firstIndex = round % participants.length;
      for (const participant of [...participants.slice(firstIndex), ...participants.slice(0, firstIndex)]) {
        const { series } = participant;
        if (!series.problem) await runRound(participant, plan);
        progress.countFinished(
          `${series.problem?.kind ?? "timed"} ${series.subject}: ${series.benchmark.name}`,
        );
      }
    }
  }
  progress.clear();
  return participantsByBenchmark.flat().map(({ series }) => series);
}

/** One subject of one benchmark, and the way to measure it. */
interface Participant {
  readonly series: Series;
  readonly profile: Profile;
  readonly measure: Benchmark["measure"];
}

function participantsFor(
  benchmark: Benchmark,
  profiles: readonly Profile[],
  skipReason: string | undefined,
): Participant[] {
  const participant = (subject: string, profile: Profile, measure: Benchmark["measure"]) => {
    const features = [benchmark.transportFor(profile), ...(benchmark.requires ?? [])];
    const message =
      skipReason ?? features.map((feature) => profile.skip[feature]).find((reason) => reason !== undefined);
    const series: Series = { benchmark, subject, samples: [] };
    if (message !== undefined) series.problem = { kind: "skipped", message };
    return { series, profile, measure };
  };
  const programs = profiles.map((profile) => participant(profile.name, profile, benchmark.measure));
  const { measureBaseline, measureControl } = benchmark;
  const first = profiles[0] as Profile;
  return [
    ...programs,
    // The baseline does not run the program, so the features that the first profile skips do not matter.
    ...(measureBaseline ? [participant(BASELINE, { ...first, skip: {} }, measureBaseline)] : []),
    ...(measureControl ? [participant(controlName(first.name), first, measureControl)] : []),
  ];
}

async function runRound({ series, profile, measure }: Participant, plan: BenchPlan): Promise<void> {
  const { seconds, logLevel, timeoutMs } = plan;
  const { failure } = await withFixture(
    profile,
    series.benchmark.transportFor(profile),
    // A round applies load for `seconds` twice, to warm up and to measure. The limit allows double that time.
    timeoutMs + 4 * seconds * 1000,
    async (fixture) => {
      series.samples.push(await measure({ fixture, profile, seconds, logLevel }));
    },
  );
  if (failure) series.problem = { kind: "failed", ...failure };
}
