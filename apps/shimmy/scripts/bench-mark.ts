// Compares marking a paper with marking the same responses as a single question. Run it with `pnpm bench:mark`,
// optionally followed by the number of rounds and the class sizes.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const BUNDLE = join(import.meta.dirname, "../dist/shimmy.js");
const QUESTIONS = Array.from({ length: 20 }, (_, index) => index + 1);
/** The function does almost nothing, so that the figures show shimmy's own cost. */
const HANDLER =
  'export default (response, answer) => ({ is_correct: response === answer, feedback: "Marked" });';
/** Only shimmy's own process loads this, so the workers' memory is not counted. */
const MEMORY_PROBE = `process.on("exit", () => require("fs").writeFileSync("peak", \`\${process.resourceUsage().maxRSS}\`));`;

const WORKLOADS: Record<string, string[]> = {
  "One column": ["column.csv"],
  "A paper": ["class.csv", "--questions", "paper.yaml"],
  "A paper on three functions": ["class.csv", "--questions", "three.yaml"],
  "A paper with `attempts` and `--report`": [
    "class.csv",
    "--questions",
    "best.yaml",
    "--report",
    "report.html",
  ],
};

interface Sample {
  readonly seconds: number;
  readonly megabytes: number;
}

function writeFiles(folder: string, studentCount: number): void {
  const students = Array.from({ length: studentCount }, (_, index) => ({
    name: `student${index}@example.com`,
    // About a third of the responses are wrong, in many different ways.
    cells: QUESTIONS.map(
      (number) => `${(index + number) % 3 === 0 ? `${index % 50}/7` : `${number}/4`},${number}/4`,
    ),
  }));
  const paper = (extra: (number: number) => string) =>
    `questions:\n${QUESTIONS.map((number) => `- {column: Response ${number}, ${extra(number)}}`).join("\n")}`;
  const files = {
    "column.csv": [
      "name,response,answer",
      ...students.flatMap(({ name, cells }) => cells.map((cell) => `${name},${cell}`)),
    ].join("\n"),
    "class.csv": [
      `name,${QUESTIONS.map((number) => `Response ${number},Right answer ${number}`)}`,
      ...students.map(({ name, cells }) => `${name},${cells}`),
    ].join("\n"),
    "paper.yaml": paper(() => "points: 2"),
    "three.yaml": paper((number) => `handler: f${number % 3}.mjs`),
    "best.yaml": `student: name\nattempts: best\n${paper(() => "points: 2")}`,
    "probe.cjs": MEMORY_PROBE,
    ...Object.fromEntries(["evaluation", "f0", "f1", "f2"].map((name) => [`${name}.mjs`, HANDLER])),
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
}

function measure(folder: string, args: readonly string[], studentCount: number): Sample {
  const start = performance.now();
  const command = ["--require", "./probe.cjs", BUNDLE, "mark", ...args, "-n", "2", "-o", "marks.csv"];
  const { status, stderr } = spawnSync(process.execPath, command, { cwd: folder, encoding: "utf8" });
  const seconds = (performance.now() - start) / 1000;
  const read = (name: string) => readFileSync(join(folder, name), "utf8");
  if (status !== 0 || read("marks.csv").match(/Marked/g)?.length !== studentCount * QUESTIONS.length)
    throw new Error(`shimmy mark ${args.join(" ")} did not mark every response:\n${stderr}`);
  return { seconds, megabytes: Number(read("peak")) / 1024 };
}

const median = (values: number[]) =>
  values.sort((a, b) => a - b)[Math.floor(values.length / 2)] ?? Number.NaN;

const [rounds = 5, ...sizes] = process.argv.slice(2).map(Number);
const folder = mkdtempSync(join(tmpdir(), "shimmy-bench-"));
try {
  console.log(
    "| Students | Workload | Time, s | Ratio to one column | Peak memory, MB |\n| --- | --- | --- | --- | --- |",
  );
  for (const studentCount of sizes.length > 0 ? sizes : [500, 5000]) {
    writeFiles(folder, studentCount);
    // The workloads take turns, so that a change in the machine's speed affects them all.
    const samples = Array.from({ length: rounds }, () =>
      Object.values(WORKLOADS).map((args) => measure(folder, args, studentCount)),
    );
    const medianOf = (index: number, key: keyof Sample) =>
      median(samples.map((round) => round[index]?.[key] ?? 0));
    for (const [index, name] of Object.keys(WORKLOADS).entries()) {
      const seconds = medianOf(index, "seconds");
      const figures = [
        seconds.toFixed(1),
        (seconds / medianOf(0, "seconds")).toFixed(2),
        medianOf(index, "megabytes").toFixed(0),
      ];
      console.log(`| ${studentCount.toLocaleString("en")} | ${name} | ${figures.join(" | ")} |`);
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
