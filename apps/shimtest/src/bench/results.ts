// The rounds as medians, spreads and ratios. This is also the form of the JSON.
import { availableParallelism, cpus, totalmem, type } from "node:os";
import { median } from "../harness/timing.ts";
import type { Plan, Series } from "./bench.ts";
import { MEASURES, type Measure } from "./work.ts";

export interface Figure {
  readonly subject: string;
  readonly median: number;
  readonly lowest: number;
  readonly highest: number;
  readonly samples: readonly number[];
  /** How many times better the first profile's median is than this one. */
  readonly ratio?: number | undefined;
}

interface Row {
  readonly work: string;
  readonly measure: Measure;
  readonly unit: string;
  readonly figures: readonly Figure[];
}

export type Results = ReturnType<typeof resultsOf>;

export function resultsOf(
  all: readonly Series[],
  { works, rounds, seconds, logLevel }: Omit<Plan, "limitMs">,
) {
  const subjects = [...new Set(all.map(({ subject }) => subject))];
  const sound = all.filter(({ problem }) => !problem);
  const rows = works.flatMap((work) =>
    work.measures.map((measure): Row => {
      const figures = sound
        .filter((series) => series.work === work)
        .flatMap((series) => figureOf(series, measure));
      return {
        work: work.name,
        measure,
        unit: MEASURES[measure],
        figures: withRatios(figures, subjects[0], measure),
      };
    }),
  );
  const loads = sound.flatMap(({ samples }) => samples.flatMap(({ generatorLoad }) => generatorLoad ?? []));
  return {
    machine: {
      system: type(),
      cpu: cpus()[0]?.model.trim(),
      cores: availableParallelism(),
      memoryGb: Math.round(totalmem() / 2 ** 30),
      node: process.version,
    },
    method: { rounds, seconds, logLevel, highestGeneratorLoad: Math.max(0, ...loads) },
    subjects,
    rows,
    problems: all.flatMap(({ work, subject, problem }) =>
      problem ? [{ work: work.name, subject, ...problem }] : [],
    ),
  };
}

function figureOf({ subject, samples: rounds }: Series, measure: Measure): Figure[] {
  const samples = rounds.flatMap((sample) => sample[measure] ?? []);
  if (samples.length === 0) return [];
  return [
    {
      subject,
      median: median(samples),
      lowest: Math.min(...samples),
      highest: Math.max(...samples),
      samples,
    },
  ];
}

function withRatios(figures: Figure[], first: string | undefined, measure: Measure): Figure[] {
  const own = figures.find(({ subject }) => subject === first)?.median;
  return figures.map((figure) => {
    if (!own || !figure.median || figure.subject === first) return figure;
    return { ...figure, ratio: measure === "rate" ? own / figure.median : figure.median / own };
  });
}
