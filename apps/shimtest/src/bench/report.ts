// The results as Markdown.
import { logLines, printable, section, table } from "../suite/markdown.ts";
import type { Figure, Results } from "./results.ts";

/** Three digits are more than any of these figures can promise. */
const rounded = (value: number) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

export const times = (ratio: number) => `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;

export function formatResults(
  { machine, method, subjects, rows, problems }: Results,
  withLogs: boolean,
): string {
  const [first, ...others] = subjects;
  const cells = rows.map(({ work, unit, figures }, index) => {
    const figureOf = (wanted: string) => figures.find(({ subject }) => subject === wanted);
    const problemOf = (wanted: string) =>
      problems.find((each) => each.work === work && each.subject === wanted);
    return [
      rows[index - 1]?.work === work ? "" : work,
      unit,
      ...subjects.map((subject) => problemOf(subject)?.kind ?? cellOf(figureOf(subject))),
      ...others.map((subject) => figureOf(subject)?.ratio).map((ratio) => (ratio ? times(ratio) : "")),
    ];
  });
  const notes = problems.flatMap(({ work, subject, kind, message, log }) => [
    printable(`- ${subject}, ${work}: ${kind}: ${message}`),
    ...(withLogs && log ? logLines(log) : []),
  ]);
  const load = Math.ceil(100 * method.highestGeneratorLoad);
  return [
    ...table(["Work", "Measure", ...subjects, ...others.map((subject) => `Against ${subject}`)], cells),
    "",
    ...section("Not timed:", notes),
    `Medians of ${method.rounds} ${method.rounds === 1 ? "round" : "rounds"} of ${method.seconds} s, with the lowest and highest, at log level ${method.logLevel}.`,
    printable(`A ratio above 1 favours ${first}.${load > 0 ? ` wrk took at most ${load}% of a core.` : ""}`),
    `${machine.system}, ${machine.cores} cores of ${machine.cpu}, ${machine.memoryGb} GB, Node ${machine.node}.`,
    "",
  ].join("\n");
}

function cellOf(figure: Figure | undefined): string {
  if (!figure) return "";
  const { median, lowest, highest, samples } = figure;
  return rounded(median) + (samples.length > 1 ? ` (${rounded(lowest)}–${rounded(highest)})` : "");
}
