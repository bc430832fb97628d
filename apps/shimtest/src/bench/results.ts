// Reduces benchmark measurements to medians, ranges and ratios. The `--json` flag prints the resulting
// objects as they are, so their field names must not change.
import { availableParallelism, cpus, totalmem, type } from "node:os";
import { median } from "../harness/timing.ts";
import type { BenchPlan, Series } from "./run-benchmarks.ts";
import { METRIC_LABELS, type Metric } from "./types.ts";

/** One metric for one subject, over all rounds. */
export interface Statistics {
  /**
   * What was measured: a profile (a program under test), the baseline (the function called directly), or the
   * control (the first profile with one feature turned off).
   */
  readonly subject: string;
  readonly median: number;
  readonly lowest: number;
  readonly highest: number;
  /** The metric's value in each round. */
  readonly samples: readonly number[];
  /** Compares the medians: 2 means that the first profile is twice as good as this subject. */
  readonly ratio?: number | undefined;
}

/** One metric of one benchmark, for all subjects. */
interface Row {
  /** The name of the benchmark. */
  readonly work: string;
  /** The metric's key, such as `rate`. */
  readonly measure: Metric;
  /** The metric's label, which includes its unit. */
  readonly unit: string;
  /** The statistics of each subject. */
  readonly figures: readonly Statistics[];
}

export type BenchResults = ReturnType<typeof summariseResults>;

/** Builds a row for each metric of each benchmark. The first profile is the reference for the ratios. */
export function summariseResults(
  allSeries: readonly Series[],
  { benchmarks, rounds, seconds, logLevel }: Omit<BenchPlan, "timeoutMs">,
) {
  const subjects = [...new Set(allSeries.map(({ subject }) => subject))];
  const completed = allSeries.filter(({ problem }) => !problem);
  const rows = benchmarks.flatMap((benchmark) =>
    benchmark.metrics.map((metric): Row => {
      const figures = completed
        .filter((series) => series.benchmark === benchmark)
        .flatMap((series) => summariseSeries(series, metric));
      return {
        work: benchmark.name,
        measure: metric,
        unit: METRIC_LABELS[metric],
        figures: withRatios(figures, subjects[0], metric),
      };
    }),
  );
  // Each value is the fraction of a core that the load generator, wrk, used in one round.
  const generatorLoads = completed.flatMap(({ samples }) =>
    samples.flatMap(({ generatorLoad }) => generatorLoad ?? []),
  );
  return {
    machine: {
      system: type(),
      cpu: cpus()[0]?.model.trim(),
      cores: availableParallelism(),
      memoryGb: Math.round(totalmem() / 2 ** 30),
      node: process.version,
    },
    method: { rounds, seconds, logLevel, highestGeneratorLoad: Math.max(0, ...generatorLoads) },
    subjects,
    rows,
    problems: allSeries.flatMap(({ benchmark, subject, problem }) =>
      problem ? [{ work: benchmark.name, subject, ...problem }] : [],
    ),
  };
}

/** Returns a list with the series' statistics for this metric, or an empty list if there are no values. */
function summariseSeries({ subject, samples }: Series, metric: Metric): Statistics[] {
  const values = samples.flatMap((sample) => sample[metric] ?? []);
  if (values.length === 0) return [];
  return [
    {
      subject,
      median: median(values),
      lowest: Math.min(...values),
      highest: Math.max(...values),
      samples: values,
    },
  ];
}

function withRatios(figures: Statistics[], firstSubject: string | undefined, metric: Metric): Statistics[] {
  const firstMedian = figures.find(({ subject }) => subject === firstSubject)?.median;
  return figures.map((figure) => {
    if (!firstMedian || !figure.median || figure.subject === firstSubject) return figure;
    return {
      ...figure,
      // A higher rate is better, whereas for every other metric a lower value is better.
      ratio: metric === "rate" ? firstMedian / figure.median : figure.median / firstMedian,
    };
  });
}
