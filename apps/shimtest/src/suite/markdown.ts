// Helpers for writing Markdown that is also readable in a terminal.

/** Replaces each run of control characters with a space, so that quoted output cannot control a terminal. */
export const stripControlCharacters = (text: string) => text.replace(/\p{Cc}+/gu, " ");

/** Returns the lines of a section with this title, or an empty array if the section has no content. */
export const section = (title: string, lines: string[]) =>
  lines.length > 0 ? [title, "", ...lines, ""] : [];

/** Returns the lines of a log, indented by two spaces for a list item and four more for a code block. */
export const indentLog = (log: string) =>
  log.split("\n").map((line) => `      ${stripControlCharacters(line)}`);

/** Returns the lines of a table with aligned columns. */
export function table(headings: string[], rows: string[][]): string[] {
  const cells = [headings, ...rows].map((row) =>
    row.map((cell) => stripControlCharacters(cell).replaceAll("|", "\\|")),
  );
  const widths = headings.map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0)));
  const formatRow = (row: string[]) =>
    `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`;
  const separator = widths.map((width) => "-".repeat(width));
  return cells.toSpliced(1, 0, separator).map(formatRow);
}
