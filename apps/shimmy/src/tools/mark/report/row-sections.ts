// The report's lists of rows that need a person's attention.
import type { ChangedRow, ClassStats, ListedRow, RowList, UnmarkedRow } from "./class-stats.ts";
import { type Content, type Html, html } from "./html.ts";
import { exact, plural, signed } from "./numbers.ts";

export function renderChanged({ changed, comparedCount, lostCount, questions }: ClassStats): Html {
  const hasSeveral = questions.length > 1;
  const renderCells = (row: ChangedRow) =>
    html`${
      hasSeveral &&
      html`<td class="details">${row.changes.map(({ question, before, after }) => html`<span class="change">${question}: ${renderChange(before, after)}</span> `)}`
    }<td class="number">${renderChange(row.previousTotal, row.total)}<td class="number">${renderDifference(row)}`;
  const headings = html`${hasSeveral && html`<th class="details">Questions`}<th class="number">${hasSeveral ? "Total" : "Points"}<th class="number">Change`;
  return html`<section id="changed">
<h2>Changed marks</h2>
<p>${changed.count === 0 ? "None" : exact(changed.count)} of ${plural(comparedCount, "row")} with earlier marks changed.
${lostCount > 0 && `${plural(lostCount, "row")} had an earlier mark that could not be compared with a new one.`}</p>
${renderList(changed, headings, renderCells)}
</section>`;
}

function renderChange(before: number | undefined, after: number | undefined): Html {
  const format = (points: number | undefined) => (points === undefined ? "none" : exact(points));
  return html`${format(before)}&nbsp;→&nbsp;${format(after)}`;
}

function renderDifference({ total, previousTotal }: ChangedRow): Content {
  if (total === undefined || previousTotal === undefined) return "–";
  const direction = total > previousTotal ? "up" : total < previousTotal ? "down" : "";
  return html`<span class="${direction}">${signed(total - previousTotal).replace("-", "−")}</span>`;
}

export function renderUnmarked({ unmarked, questions }: ClassStats): Html | false {
  if (unmarked.count === 0) return false;
  const renderNames = (names: readonly string[]) =>
    questions.length > 1 &&
    html`<b>${names.length === questions.length ? "Every question" : names.join(", ")}:</b> `;
  const renderCells = ({ questionsByReason }: UnmarkedRow) =>
    html`<td class="details">${[...questionsByReason].map(([reason, names]) => html`<div class="text">${renderNames(names)}${reason}</div>`)}`;
  return html`<section id="unmarked"><h2>Unmarked rows</h2>${renderList(unmarked, html`<th class="details">Reason`, renderCells)}</section>`;
}

function renderList<T extends ListedRow>(
  { rows, count }: RowList<T>,
  headings: Html,
  renderCells: (row: T) => Html,
): Content {
  if (count === 0) return false;
  const hasStudents = rows.some(({ student }) => student !== "");
  const renderRow = (row: T) =>
    html`<tr><td class="number row">${String(row.number)}${
      hasStudents &&
      html`<td class="text student">${row.student}${!row.isCounted && html` <small>(not counted)</small>`}</td>`
    }${renderCells(row)}</tr>\n`;
  return html`<table class="rows">
<thead><tr><th class="number row">Row${hasStudents && html`<th class="student">Student`}${headings}</thead>
<tbody>${rows.map(renderRow)}</tbody>
</table>
${count > rows.length && html`<p class="note">These are the first ${exact(rows.length)} of ${exact(count)} rows. The marked file has them all.</p>`}`;
}
