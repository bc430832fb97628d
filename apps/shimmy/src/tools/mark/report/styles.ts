// Neighbouring parts of a bar differ in lightness as well as hue, so that they can be told apart in greyscale.
export const STYLES = `
:root {
  --page: #f4f5f7; --card: #fff; --line: #dde1e7; --text: #1c2230; --faint: #5b6473; --code: #eef0f4;
  --accent: #3561b5; --good: #17703c; --bad: #b3261e; --warning: #fff6e0; --warning-line: #c98a00;
  --correct: #27509e; --partial: #9bbcf0; --incorrect: #dd7f3e; --empty: #d5d9e0; --unmarked: #1c2230;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    color-scheme: dark;
    --page: #16181d; --card: #1f2229; --line: #363b46; --text: #e6e8ec; --faint: #9aa3b2; --code: #2d313b;
    --accent: #7ea3f2; --good: #6fd493; --bad: #ff9a92; --warning: #332a14; --warning-line: #d9a62e;
    --correct: #4f7fdd; --partial: #b4ccf7; --incorrect: #d9803f; --empty: #484e5b; --unmarked: #fff;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 56rem; margin: 0 auto; padding: 2rem 1rem; color: var(--text); background: var(--page);
  font: 15px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums; overflow-wrap: anywhere;
  -webkit-text-size-adjust: 100%; -webkit-print-color-adjust: exact; print-color-adjust: exact;
}
h1, h2, h3, p, dl, dd { margin: 0; }
h1 { font-size: 1.9em; line-height: 1.25; }
h2 { margin-bottom: 0.7em; font-size: 1.25em; }
h3 { font-size: 1.05em; }
h3 small { margin-left: 0.6em; }
a { color: inherit; text-decoration-color: var(--faint); text-underline-offset: 0.15em; }
small, .note, dt, thead, .legend { color: var(--faint); font-size: 0.85rem; font-weight: 400; }
header { margin-bottom: 1.2em; }
.kind { color: var(--accent); font-size: 0.8em; font-weight: 600; letter-spacing: 0.08em; text-transform: uppercase; }
.note { margin-top: 0.4em; }
.warning { margin-bottom: 0.5em; padding: 0.55em 0.9em; background: var(--warning); border-left: 4px solid var(--warning-line); }
section { margin-top: 1em; padding: 1.2em 1.5em; background: var(--card); border: 1px solid var(--line); border-radius: 8px; }
article + article { margin-top: 1.6em; }

.figures { display: grid; grid-template-columns: repeat(6, 1fr); gap: 0.7em; margin-bottom: 1em; }
.figures dd { font-size: 1.5em; font-weight: 600; line-height: 1.2; }
small { overflow-wrap: normal; }
.plot { display: block; width: 100%; height: auto; font-size: 12px; }
.narrow { display: none; }
.legend { display: flex; flex-wrap: wrap; gap: 0.2em 1.2em; }
.legend i { display: inline-block; width: 0.8em; height: 0.8em; margin-right: 0.4em; border-radius: 2px; }
.name { width: max-content; max-width: min(16em, 26vw); }
.bar { width: 100%; }
.bar .plot { height: 1.05em; margin-top: 0.2em; border-radius: 3px; }

table { width: 100%; margin-top: 0.4em; border-collapse: collapse; }
th, td { padding: 0.35em 0.6em; text-align: left; vertical-align: top; border-bottom: 1px solid var(--line); }
tr > :first-child { padding-left: 0; }
tr > :last-child { padding-right: 0; }
th { font-weight: 500; }
thead th { overflow-wrap: normal; }
.number { width: 1%; text-align: right; white-space: nowrap; }
.response { width: 40%; }
.student { width: 32%; }
.student small { white-space: nowrap; }
.text { overflow: hidden; white-space: pre-wrap; unicode-bidi: isolate; }
code { padding: 0.1em 0; font: 0.9em ui-monospace, "DejaVu Sans Mono", monospace; background: var(--code); tab-size: 4; }
.change { display: inline-block; margin-right: 0.9em; }
.up { color: var(--good); }
.down { color: var(--bad); }

@media screen and (max-width: 34rem) {
  body { padding: 1rem 0.5rem; font-size: 14px; }
  header { padding: 0 0.5rem; }
  h1 { font-size: 1.5em; }
  h3 small { display: block; margin: 0; }
  section { padding: 0.9em 0.8em; }
  th, td { padding-inline: 0.35em; }
  thead .number { white-space: normal; }
  .figures { grid-template-columns: repeat(3, 1fr); }
  .figures dd { font-size: 1.3em; }
  .wide { display: none; }
  .narrow { display: block; }
  /* Feedback, changes and reasons get a line of their own, because a phone is too narrow for another column of text. */
  #wrong tr { display: grid; grid-template-columns: 5em minmax(0, 1fr) auto; border-bottom: 1px solid var(--line); }
  #wrong tr > * { width: auto; border: 0; }
  #wrong .feedback { grid-column: 2 / -1; padding-top: 0; color: var(--faint); }
  #wrong .feedback:empty, #wrong th:last-child { display: none; }
  .rows tr { display: flex; flex-wrap: wrap; border-bottom: 1px solid var(--line); }
  .rows tr > * { width: auto; border: 0; }
  .rows .row { min-width: 4.6em; text-align: left; }
  .rows .student { flex: 1 1 70%; font-weight: 600; }
  .rows .details { flex: 1 1 40%; padding-left: 0; }
  .rows thead { display: none; }
  .rows .row::before { color: var(--faint); content: "Row "; }
}

@page {
  margin: 16mm;
  @bottom-right { color: #5b6473; font: 8pt system-ui, sans-serif; content: counter(page) " of " counter(pages); }
}
@media print {
  html { font-size: 10pt; }
  body { max-width: none; padding: 0; font-size: 9.5pt; background: none; }
  section { margin-top: 1.8em; padding: 0; border: 0; }
  a { text-decoration: none; }
  th, td { padding-block: 0.25em; }
  tr, article, #totals { break-inside: avoid; }
  h2, h3, .legend, h2 + p { break-after: avoid; }
}
`;
