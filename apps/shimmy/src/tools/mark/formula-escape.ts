// A spreadsheet runs a CSV cell that starts with one of `=+@-` as a formula, unless an apostrophe comes first.
// Text that already has such apostrophes gains one too, so that the escape can be undone exactly.

const PLAIN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export function escapeFormula(text: string): string {
  return /^'*[=+@-]/.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
}

export function unescapeFormula(text: string): string {
  return /^'+[=+@-]/.test(text) ? text.slice(1) : text;
}
