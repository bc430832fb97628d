// The ratios as an SVG: a bar for each measure and peer, to the right for a win and to the left for a loss.
import { printable } from "../suite/markdown.ts";
import { LIMIT } from "./bench.ts";
import { times } from "./report.ts";
import type { Results } from "./results.ts";

const [WIDTH, LABELS, MARGIN, TOP, LINE] = [920, 390, 56, 58, 20];
const [WIN, LOSS, INK, GRID] = ["#0072b2", "#d55e00", "#24292f", "#d8dee4"];

export function chartOf({ subjects: [first, ...others], rows }: Results): string {
  // With one program, there is still the limit to compare it with.
  const peers = others.length > 1 ? others.filter((subject) => subject !== LIMIT) : others;
  const bars = rows.flatMap(({ work, unit, figures }) =>
    figures.flatMap(({ subject, ratio }) => {
      if (!ratio || !peers.includes(subject)) return [];
      const label = `${work}: ${unit.split(",")[0]}${peers.length > 1 ? ` (${subject})` : ""}`;
      return [{ label, ratio, power: Math.log2(ratio) }];
    }),
  );
  const least = Math.floor(Math.min(-1, ...bars.map(({ power }) => power)));
  const most = Math.ceil(Math.max(1, ...bars.map(({ power }) => power)));
  const xOf = (power: number) =>
    Math.round(LABELS + MARGIN + ((WIDTH - LABELS - 2 * MARGIN) * (power - least)) / (most - least));
  const height = TOP + LINE * bars.length + 12;

  const grid = Array.from({ length: most - least + 1 }, (_, index) => least + index).flatMap((power) => [
    `<path d="M${xOf(power)} ${TOP - 6}V${height - 8}" stroke="${power === 0 ? INK : GRID}"/>`,
    text(xOf(power), TOP - 12, "middle", power < 0 ? `1/${2 ** -power}` : `${2 ** power}`),
  ]);
  const drawn = bars.flatMap(({ label, ratio, power }, index) => {
    const [y, start, end] = [TOP + LINE * index, xOf(Math.min(0, power)), xOf(Math.max(0, power))];
    return [
      text(LABELS, y + 12, "end", label),
      `<rect x="${start}" y="${y + 1}" width="${end - start}" height="14" fill="${power < 0 ? LOSS : WIN}"/>`,
      power < 0 ? text(start - 4, y + 12, "end", times(ratio)) : text(end + 4, y + 12, "start", times(ratio)),
    ];
  });
  const title = `${first} against ${peers.join(", ")}: how many times better, on a logarithmic scale`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="sans-serif" font-size="12" fill="${INK}">`,
    `<title>${escaped(title)}</title>`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    `<g font-size="14" font-weight="bold">${text(WIDTH / 2, 22, "middle", title)}</g>`,
    ...grid,
    ...drawn,
    "</svg>\n",
  ].join("\n");
}

function text(x: number, y: number, anchor: string, content: string): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}">${escaped(content)}</text>`;
}

function escaped(content: string): string {
  return printable(content).replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}
