// Helpers for writing Markdown that is also readable in a terminal.

/** Replaces control characters with spaces, so that a program's output cannot send terminal escapes. */
export const stripControlCharacters = (text: string) => text.replace(/\p{Cc}+/gu, " ");

/** Returns the lines of a section with this title, or an empty array if the section has no content. */
export const section = (title: string, lines: string[]) =>
  lines.length > 0 ? [title, "", ...lines, ""] : [];

/** Indents a log so that it renders as a code block under a list item. */
export const indentLog = (log: string) =>
  log.split("\n").map((line) => `      ${stripControlCharacters(line)}`);

/** Returns the lines of a table with aligned columns. */
export function table(head: string[], rows: string[][]): string[] {
  const cells = [head, ...rows].map((row) =>
    row.map((cell) => stripControlCharacters(cell).replaceAll("|", "\\|")),
  );
  const widths = head.map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0)));
  const line = (row: string[]) =>
    `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`;
  const separator = widths.map((width) => "-".repeat(width));
  return cells.toSpliced(1, 0, separator).map(line);
}
