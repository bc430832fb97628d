// Formats the benchmark results as Markdown. Each subject has a column. A subject is what was measured: a
// program under test, the evaluation function called directly, or a program with one feature turned off.
import { indentLog, section, stripControlCharacters, table } from "../suite/markdown.ts";
import type { BenchResults, Statistics } from "./results.ts";

/** Rounds to three significant digits, because the measurements are no more precise than that. */
const formatNumber = (value: number) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

export const formatRatio = (ratio: number) => `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;

/**
 * Formats the results as a Markdown table, followed by a list of what could not be measured, and by notes on
 * how the benchmarks ran and on which machine. `withLogs` adds each problem's log to that list.
 */
export function formatResults(
  { machine, method, subjects, rows, problems }: BenchResults,
  withLogs: boolean,
): string {
  const [firstSubject, ...otherSubjects] = subjects;
  const cells = rows.map(({ work: benchmark, unit: metricLabel, figures: statistics }, index) => {
    const statisticsFor = (name: string) => statistics.find(({ subject }) => subject === name);
    const problemFor = (name: string) =>
      problems.find((problem) => problem.work === benchmark && problem.subject === name);
    return [
      // A benchmark has one row for each metric, and only the first of those rows shows its name.
      rows[index - 1]?.work === benchmark ? "" : benchmark,
      metricLabel,
      ...subjects.map((subject) => problemFor(subject)?.kind ?? formatCell(statisticsFor(subject))),
      ...otherSubjects
        .map((subject) => statisticsFor(subject)?.ratio)
        .map((ratio) => (ratio ? formatRatio(ratio) : "")),
    ];
  });
  const problemLines = problems.flatMap(({ work: benchmark, subject, kind, message, log }) => [
    stripControlCharacters(`- ${subject}, ${benchmark}: ${kind}: ${message}`),
    ...(withLogs && log ? indentLog(log) : []),
  ]);
  // wrk is the load generator. If it used a whole core, it may have been the bottleneck.
  const wrkCpuPercent = Math.ceil(100 * method.highestGeneratorLoad);
  return [
    ...table(
      ["Benchmark", "Metric", ...subjects, ...otherSubjects.map((subject) => `Against ${subject}`)],
      cells,
    ),
    "",
    ...section("Not measured:", problemLines),
    `Medians of ${method.rounds} ${method.rounds === 1 ? "round" : "rounds"} of ${method.seconds} s, with the lowest and highest, at log level ${method.logLevel}.`,
    stripControlCharacters(
      `A ratio above 1 favours ${firstSubject}.${wrkCpuPercent > 0 ? ` wrk took at most ${wrkCpuPercent}% of a core.` : ""}`,
    ),
    `${machine.system}, ${machine.cores} cores of ${machine.cpu}, ${machine.memoryGb} GB, Node ${machine.node}.`,
    "",
  ].join("\n");
}

function formatCell(statistics: Statistics | undefined): string {
  if (!statistics) return "";
  const { median, lowest, highest, samples } = statistics;
  return (
    formatNumber(median) + (samples.length > 1 ? ` (${formatNumber(lowest)}–${formatNumber(highest)})` : "")
  );
}
