import { stripControlCharacters } from "../suite/markdown.ts";
import { formatRatio } from "./report.ts";
import type { BenchResults } from "./results.ts";
import { BASELINE, controlName } from "./run-benchmarks.ts";

const WIDTH = 920;
const LABEL_WIDTH = 390;
/** The space at each end of the horizontal axis, for the ratio that is printed at the end of a bar. */
const MARGIN = 56;
const HEADER_HEIGHT = 58;
const ROW_HEIGHT = 20;
const BETTER_COLOUR = "#0072b2";
const WORSE_COLOUR = "#d55e00";
const TEXT_COLOUR = "#24292f";
const GRID_COLOUR = "#d8dee4";

/**
 * Draws an SVG bar chart on a logarithmic scale. Each bar compares the first profile (program under test)
 * with another subject on one metric. The bar points right if the first profile is better, and left if the
 * first profile is worse.
 *
 * A subject is anything that was measured: a profile, the baseline (the evaluation function called directly),
 * or the control (the first profile with one feature turned off).
 */
export function renderChart({ subjects: [first, ...others], rows }: BenchResults): string {
  // The baseline is drawn only if there is no second profile to compare with.
  const hasSecondProfile = others.some(
    (subject) => subject !== BASELINE && subject !== controlName(first ?? ""),
  );
  const compared = hasSecondProfile ? others.filter((subject) => subject !== BASELINE) : others;
  const bars = rows.flatMap(({ work: benchmarkName, unit: metricLabel, figures: statistics }) =>
    statistics.flatMap(({ subject, ratio }) => {
      if (!ratio || !compared.includes(subject)) return [];
      // A metric's label, such as "peak memory, MB", is shown without its unit, because a ratio has none.
      const metricName = metricLabel.split(",")[0];
      const label = `${benchmarkName}: ${metricName}${compared.length > 1 ? ` (${subject})` : ""}`;
      return [{ label, ratio, exponent: Math.log2(ratio) }];
    }),
  );
  // The axis has a grid line at each power of two, and covers at least the ratios 1/2 to 2.
  const minExponent = Math.floor(Math.min(-1, ...bars.map(({ exponent }) => exponent)));
  const maxExponent = Math.ceil(Math.max(1, ...bars.map(({ exponent }) => exponent)));
  /** Returns the x coordinate of the ratio `2 ** exponent`. */
  const xOf = (exponent: number) =>
    Math.round(
      LABEL_WIDTH +
        MARGIN +
        ((WIDTH - LABEL_WIDTH - 2 * MARGIN) * (exponent - minExponent)) / (maxExponent - minExponent),
    );
  const height = HEADER_HEIGHT + ROW_HEIGHT * bars.length + 12;

  const grid = Array.from(
    { length: maxExponent - minExponent + 1 },
    (_, index) => minExponent + index,
  ).flatMap((exponent) => [
    `<path d="M${xOf(exponent)} ${HEADER_HEIGHT - 6}V${height - 8}" stroke="${exponent === 0 ? TEXT_COLOUR : GRID_COLOUR}"/>`,
    textElement(
      xOf(exponent),
      HEADER_HEIGHT - 12,
      "middle",
      exponent < 0 ? `1/${2 ** -exponent}` : `${2 ** exponent}`,
    ),
  ]);
  const barElements = bars.flatMap(({ label, ratio, exponent }, index) => {
    const y = HEADER_HEIGHT + ROW_HEIGHT * index;
    const start = xOf(Math.min(0, exponent));
    const end = xOf(Math.max(0, exponent));
    return [
      textElement(LABEL_WIDTH, y + 12, "end", label),
      `<rect x="${start}" y="${y + 1}" width="${end - start}" height="14" fill="${exponent < 0 ? WORSE_COLOUR : BETTER_COLOUR}"/>`,
      exponent < 0
        ? textElement(start - 4, y + 12, "end", formatRatio(ratio))
        : textElement(end + 4, y + 12, "start", formatRatio(ratio)),
    ];
  });
  const title = `${first} against ${compared.join(", ")}: how many times better, on a logarithmic scale`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="sans-serif" font-size="12" fill="${TEXT_COLOUR}">`,
    `<title>${escapeXml(title)}</title>`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    `<g font-size="14" font-weight="bold">${textElement(WIDTH / 2, 22, "middle", title)}</g>`,
    ...grid,
    ...barElements,
    "</svg>\n",
  ].join("\n");
}

function textElement(x: number, y: number, anchor: string, content: string): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}">${escapeXml(content)}</text>`;
}

function escapeXml(content: string): string {
  return stripControlCharacters(content).replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}
