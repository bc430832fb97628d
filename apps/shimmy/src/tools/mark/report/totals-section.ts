import { drawHistogram } from "./charts.ts";
import type { ClassStats } from "./class-stats.ts";
import { Html, html } from "./html.ts";
import { exact, percent, plural, rounded } from "./numbers.ts";

const WIDE_PIXELS = 760;
const NARROW_PIXELS = 330;

export function renderTotals(stats: ClassStats): Html {
  const { totals } = stats;
  const exclusions = renderExclusions(stats);
  if (totals.count === 0)
    return html`<section id="totals"><h2>Totals</h2><p>No row has a total that counts.</p>${exclusions}</section>`;

  const { count, mean, median, standardDeviation, lowest, highest, possible } = totals;
  const histogram = totals.histogram();
  const figure = (name: string, value: string, note = "") =>
    html`<div><dt>${name}</dt><dd>${value} <small>${note}</small></dd></div>`;
  return html`<section id="totals">
<h2>Totals</h2>
<dl class="figures">${[
    figure("Students", exact(count)),
    figure("Mean", rounded(mean), percent(mean, possible)),
    figure("Median", rounded(median), percent(median, possible)),
    figure("Std deviation", standardDeviation === undefined ? "–" : rounded(standardDeviation)),
    figure("Lowest", rounded(lowest), percent(lowest, possible)),
    figure("Highest", rounded(highest), percent(highest, possible)),
  ]}</dl>
<div class="wide">${new Html(drawHistogram(histogram, WIDE_PIXELS))}</div>
<div class="narrow">${new Html(drawHistogram(histogram, NARROW_PIXELS))}</div>
${!histogram.hasSingleValues && html`<p class="note">A total on the boundary between two bars is in the higher one.</p>`}
${exclusions}
</section>`;
}

function renderExclusions({ unmarked, blankCount, uncountedCount }: ClassStats): Html | false {
  const parts = [
    unmarked.count > 0 && plural(unmarked.count, "unmarked row"),
    blankCount > 0 && `${plural(blankCount, "row")} with no responses`,
    uncountedCount > 0 &&
      `${plural(uncountedCount, "attempt")} that ${uncountedCount === 1 ? "does" : "do"} not count`,
  ].filter((part) => part !== false);
  return (
    parts.length > 0 &&
    html`<p class="note">These figures leave out ${new Intl.ListFormat("en-GB").format(parts)}.</p>`
  );
}
