import { expect, test } from "vitest";
import { renderChart } from "./chart.ts";
import { formatResults } from "./report.ts";
import { summariseResults } from "./results.ts";

const benchmark = { name: "Work", metrics: ["rate", "p99"] };
const seriesOf = (subject, rates, p99, problem) => ({
  benchmark,
  subject,
  samples: rates.map((rate) => ({ rate, p99, generatorLoad: 0.25 })),
  problem,
});
const results = summariseResults(
  [
    seriesOf("ours", [3000, 1000, 2000], 8),
    seriesOf("<theirs>", [400, 600, 500], 2),
    seriesOf("broken", [9e9], 0.1, { kind: "failed", message: "wrong" }),
    seriesOf("limit", [4000, 4000, 4000]),
  ],
  { benchmarks: [benchmark], rounds: 3, seconds: 2, logLevel: "info" },
);

test("a ratio above 1 always favours the first profile, and a program that failed in any round has no statistics", () => {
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
    "| Work | requests/s | 2,000 (1,000–3,000) | 500 (400–600) | failed | 4,000 (4,000–4,000) | 4.00× | | 0.50× |",
  );
  expect(text).toContain("- broken, Work: failed: wrong");
  expect(text).toContain("wrk took at most 25% of a core");
});

test("the chart draws equal wins and losses as mirrored bars, and escapes profile names", () => {
  const chart = renderChart(results);
  const [win, loss] = Array.from(chart.matchAll(/<rect x="(\d+)" y="\d+" width="(\d+)"/g), (bar) =>
    bar.slice(1).map(Number),
  );
  expect(loss).toEqual([win[0] - win[1], win[1]]);
  expect(chart).toContain("&#60;theirs&#62;");
  expect(chart).not.toContain("<theirs>");
});
