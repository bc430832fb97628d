// Tests the benchmark's statistics, table and chart. A subject is what was measured, usually a program under
// test. The first subject is compared with each of the others. The subject named "limit" is the baseline, in
// which the evaluation function is called directly.
import { expect, test } from "vitest";
import { renderChart } from "./chart.ts";
import { formatResults } from "./report.ts";
import { summariseResults } from "./results.ts";

const benchmark = { name: "Example", metrics: ["rate", "p99"] };
/**
 * Builds one subject's series of samples, with one sample for each rate. In every sample, the load generator,
 * wrk, uses 25% of a core.
 */
const seriesOf = (subject, rates, p99, problem) => ({
  benchmark,
  subject,
  samples: rates.map((rate) => ({ rate, p99, generatorLoad: 0.25 })),
  problem,
});
const results = summariseResults(
  [
    seriesOf("ours", [3000, 1000, 2000], 8),
    // The first subject is 4 times better than this one in rate, and 4 times worse in p99 latency.
    seriesOf("<theirs>", [400, 600, 500], 2),
    // This subject has by far the best values, but they must be ignored because the subject failed.
    seriesOf("broken", [9e9], 0.1, { kind: "failed", message: "wrong" }),
    seriesOf("limit", [4000, 4000, 4000]),
  ],
  { benchmarks: [benchmark], rounds: 3, seconds: 2, logLevel: "info" },
);

test("a ratio above 1 means that the first subject is better, and a subject that failed has no statistics", () => {
  // There is a row for each metric, and its `figures` hold the statistics of each subject.
  const ratios = results.rows.map(({ figures }) =>
    Object.fromEntries(figures.map(({ subject, ratio }) => [subject, ratio])),
  );
  expect(ratios).toStrictEqual([
    { ours: undefined, "<theirs>": 4, limit: 0.5 },
    { ours: undefined, "<theirs>": 0.25 },
  ]);
});

test("the table has medians, ranges and ratios", () => {
  const text = formatResults(results, false).replace(/ +/g, " ");
  expect(text).toContain(
    "| Example | requests/s | 2,000 (1,000–3,000) | 500 (400–600) | failed | 4,000 (4,000–4,000) | 4.00× | | 0.50× |",
  );
  expect(text).toContain("- broken, Example: failed: wrong");
  expect(text).toContain("wrk took at most 25% of a core");
});

test("the chart draws 4 times better and 4 times worse as mirrored bars, and escapes subject names", () => {
  const chart = renderChart(results);
  const [betterBar, worseBar] = Array.from(
    chart.matchAll(/<rect x="(\d+)" y="\d+" width="(\d+)"/g),
    ([, x, width]) => ({ x: Number(x), width: Number(width) }),
  );
  // The two bars have the same width, and the worse bar ends where the better bar starts.
  expect(worseBar).toEqual({ x: betterBar.x - betterBar.width, width: betterBar.width });
  expect(chart).toContain("&#60;theirs&#62;");
  expect(chart).not.toContain("<theirs>");
});
