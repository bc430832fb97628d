// A spreadsheet runs a CSV cell that starts with one of `=+@-` as a formula, unless an apostrophe comes
// first. Text that already looks escaped, such as `'=1`, gets another apostrophe, so that unescaping restores
// it exactly.

const PLAIN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export function escapeFormula(text: string): string {
  return /^'*[=+@-]/.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
}

export function unescapeFormula(text: string): string {
  return /^'+[=+@-]/.test(text) ? text.slice(1) : text;
}
