// The page that `shimmy mark --report` writes. It has no scripts, and refers to no other file.
import { ClassStats } from "./class-stats.ts";
import { Html, html } from "./html.ts";
import { exact, plural } from "./numbers.ts";
import { renderQuestions, renderWrongResponses } from "./question-sections.ts";
import { renderChanged, renderUnmarked } from "./row-sections.ts";
import { STYLES } from "./styles.ts";
import { renderTotals } from "./totals-section.ts";
import type { ReportPaper, ReportRow } from "./types.ts";

export class Report {
  readonly #stats: ClassStats;

  constructor(paper: ReportPaper) {
    this.#stats = new ClassStats(paper);
  }

  add(row: ReportRow): void {
    this.#stats.add(row);
  }

  render(date = new Date()): string {
    const stats = this.#stats;
    const { title, questions, hasPreviousMarks } = stats.paper;
    const facts = [
      plural(stats.rowCount, "row"),
      plural(questions.length, "question"),
      `out of ${exact(stats.totals.possible)}`,
      date.toLocaleDateString("en-GB", { dateStyle: "long" }),
    ];
    return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Marking report: ${title}</title>
<style>${new Html(STYLES)}</style>
</head>
<body>
<header><p class="kind">Marking report</p><h1>${title}</h1><p class="note">${facts.join(" · ")}</p></header>
<main>
${renderWarnings(stats)}
${renderTotals(stats)}
${renderQuestions(stats)}
${hasPreviousMarks && renderChanged(stats)}
${renderUnmarked(stats)}
${renderWrongResponses(stats)}
</main>
</body>
</html>
`.source;
  }
}

/** These come first, because they affect how far the figures can be trusted. */
function renderWarnings({ unmarked, questions }: ClassStats): Html {
  const neverCorrect = questions.filter(
    ({ counts }) => counts.correct === 0 && counts.partial + counts.incorrect > 0,
  );
  const subject = `${plural(unmarked.count, "row")} ${unmarked.count === 1 ? "has" : "have"}`;
  return html`${
    unmarked.count > 0 &&
    html`<p class="warning"><strong>${subject} no total,</strong> because a response <a href="#unmarked">could not be marked</a>.</p>`
  }${
    neverCorrect.length > 0 &&
    html`<p class="warning"><strong>Nobody got ${neverCorrect.map(({ name }) => name).join(", ")} right.</strong> Check the answer key.</p>`
  }`;
}
