import { withFixture } from "../harness/with-fixture.ts";
import type { Profile } from "../profile.ts";
import { Progress } from "../suite/progress.ts";
import { UsageError } from "../usage-error.ts";
import { findSkipReason } from "./functions.ts";
import type { Benchmark, BenchSettings, Sample } from "./types.ts";
import { hasWrk } from "./wrk.ts";

/**
 * The report's name for the baseline. The baseline calls the evaluation function directly, so its speed is
 * the limit that no program under test can exceed.
 */
export const BASELINE = "limit";

/**
 * The report's name for the control. The control runs the first profile's program again, without the feature
 * that the benchmark measures. A profile describes one program under test.
 */
export const controlName = (profileName: string) => `${profileName} (control)`;

export interface BenchPlan extends BenchSettings {
  readonly benchmarks: readonly Benchmark[];
  readonly rounds: number;
  /** The base time limit for one round of one program. `runRound` adds time in proportion to `seconds`. */
  readonly timeoutMs: number;
}

/** The samples of one benchmark for one subject, which is a profile, the baseline or the control. */
export interface Series {
  readonly benchmark: Benchmark;
  readonly subject: string;
  readonly samples: Sample[];
  /** Once a series has a problem, its remaining rounds are not run and it has no statistics in the report. */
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
  const skipReasonsByFunction = new Map(
    [...new Set(plan.benchmarks.map((benchmark) => benchmark.function))].map((name) => [
      name,
      findSkipReason(name),
    ]),
  );
  const participantsByBenchmark = plan.benchmarks.map((benchmark) =>
    participantsFor(benchmark, profiles, skipReasonsByFunction.get(benchmark.function)),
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
  functionSkipReason: string | undefined,
): Participant[] {
  const participant = (subject: string, profile: Profile, measure: Benchmark["measure"]) => {
    const features = [benchmark.transportFor(profile), ...(benchmark.requires ?? [])];
    // A subject is skipped if the evaluation function cannot run here, or if the profile skips a feature that
    // the benchmark needs.
    const message =
      functionSkipReason ??
      features.map((feature) => profile.skip[feature]).find((reason) => reason !== undefined);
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
