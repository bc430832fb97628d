// Formats the benchmark results as Markdown. A subject is one column: a program under test, the function
// called directly, or a program with one feature turned off. `work` is the name of a benchmark, and `figures`
// holds the statistics of each subject.
import { indentLog, section, stripControlCharacters, table } from "../suite/markdown.ts";
import type { BenchResults, Statistics } from "./results.ts";

/** Rounds to three significant digits, because the measurements are no more precise than that. */
const formatNumber = (value: number) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

export const formatRatio = (ratio: number) => `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;

/** Formats the results as a Markdown table, followed by notes on the method and the machine. */
export function formatResults(
  { machine, method, subjects, rows, problems }: BenchResults,
  withLogs: boolean,
): string {
  const [first, ...others] = subjects;
  const cells = rows.map(({ work, unit, figures }, index) => {
    const statisticsFor = (name: string) => figures.find(({ subject }) => subject === name);
    const problemFor = (name: string) =>
      problems.find((problem) => problem.work === work && problem.subject === name);
    return [
      rows[index - 1]?.work === work ? "" : work,
      unit,
      ...subjects.map((subject) => problemFor(subject)?.kind ?? formatCell(statisticsFor(subject))),
      ...others
        .map((subject) => statisticsFor(subject)?.ratio)
        .map((ratio) => (ratio ? formatRatio(ratio) : "")),
    ];
  });
  const notes = problems.flatMap(({ work, subject, kind, message, log }) => [
    stripControlCharacters(`- ${subject}, ${work}: ${kind}: ${message}`),
    ...(withLogs && log ? indentLog(log) : []),
  ]);
  // wrk is the load generator. If it used a whole core, it may have been the bottleneck.
  const wrkCpuPercent = Math.ceil(100 * method.highestGeneratorLoad);
  return [
    ...table(["Benchmark", "Metric", ...subjects, ...others.map((subject) => `Against ${subject}`)], cells),
    "",
    ...section("Not measured:", notes),
    `Medians of ${method.rounds} ${method.rounds === 1 ? "round" : "rounds"} of ${method.seconds} s, with the lowest and highest, at log level ${method.logLevel}.`,
    stripControlCharacters(
      `A ratio above 1 favours ${first}.${wrkCpuPercent > 0 ? ` wrk took at most ${wrkCpuPercent}% of a core.` : ""}`,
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
