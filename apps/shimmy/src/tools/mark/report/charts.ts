// Draws the report's charts as SVG, with Observable Plot. The bundle holds this module and its libraries in
// compressed form, so that they do not slow every start of shimmy; see tooling/src/bundle/embed.ts.
import { barX, gridY, type PlotOptions, plot, rectY, ruleY, text } from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { exact, plural } from "./numbers.ts";
import type { Bin, Histogram } from "./totals.ts";

const { document } = parseHTML("<html></html>");

/** The narrowest that a tick's label and the gap after it can be, in pixels. */
const TICK_WIDTH = 44;
const DIGIT_WIDTH = 7;

function draw(options: PlotOptions, attributes: Record<string, string> = {}): string {
  const svg = plot({ document, className: "plot", ...options });
  // Plot repeats a style sheet in every chart. The page has its own.
  svg.querySelector("style")?.remove();
  for (const [name, value] of Object.entries({ role: "img", ...attributes })) svg.setAttribute(name, value);
  return svg.outerHTML;
}

/** `width` is in pixels. The page scales the chart, but its text is readable only near that width. */
export function drawHistogram({ bins, step, hasSingleValues }: Histogram, width: number): string {
  const margin = hasSingleValues ? step * (bins.length < 6 ? 0.3 : 0.5) : 0;
  const edges = [...new Set(bins.flatMap(({ from, to }) => [from, to]))];
  const top = edges.at(-1) ?? 0;
  const stride = [1, 2, 5].find((stride) => (width / bins.length) * stride >= TICK_WIDTH) ?? 10;
  const tallest = Math.max(...bins.map(({ count }) => count));
  const labelWidth = exact(tallest).length * DIGIT_WIDTH;
  const marginLeft = labelWidth + 20;
  const hasRoomForCounts = labelWidth + 3 <= (width - marginLeft) / (bins.length + 1);
  const yTicks = Math.min(tallest, 5);
  const describe = ({ from, to, count }: Bin) =>
    `${exact(from)}${hasSingleValues ? "" : ` to ${exact(to)}`}: ${plural(count, "student")}`;
  const filled = bins.filter(({ count }) => count > 0);
  const padding = hasSingleValues ? step / 2 : 0;

  return draw({
    width,
    height: 250,
    marginLeft,
    marginTop: 36,
    marginBottom: 42,
    marginRight: 14,
    ariaLabel: `Histogram of the totals. ${filled.map(describe).join("; ")}`,
    x: {
      label: "Total points",
      labelAnchor: "center",
      labelArrow: false,
      domain: [-padding, top + padding],
      ticks: edges.filter((edge, index) => index % stride === 0 && Math.abs(edge - index * step) < step / 4),
      tickFormat: exact,
    },
    y: { label: "Students", labelArrow: false, nice: yTicks, ticks: yTicks, tickSize: 0, tickFormat: exact },
    marks: [
      gridY({ ticks: yTicks }),
      rectY(filled, {
        x1: ({ from }: Bin) => from - margin,
        x2: ({ to }: Bin) => to + margin,
        y: "count",
        insetLeft: 1,
        insetRight: 1,
        fill: "var(--accent)",
        title: describe,
      }),
      hasRoomForCounts
        ? text(filled, {
            x: ({ from, to }: Bin) => (from + to) / 2,
            y: "count",
            text: ({ count }: Bin) => exact(count),
            dy: -8,
          })
        : undefined,
      ruleY([0]),
    ],
  });
}

export interface Segment {
  readonly count: number;
  readonly color: string;
  readonly label: string;
}

/** Draws a stacked bar that has no text, so that it can stretch to any width. */
export function drawBar(segments: readonly Segment[]): string {
  const filled = segments.filter(({ count }) => count > 0);
  const describe = ({ label, count }: Segment) => `${label}: ${exact(count)}`;
  return draw(
    {
      width: 400,
      height: 16,
      margin: 0,
      axis: null,
      ariaLabel: filled.map(describe).join("; "),
      color: { type: "identity" },
      marks: [barX(filled, { x: "count", fill: "color", title: describe })],
    },
    { preserveAspectRatio: "none" },
  );
}
