// Markdown that reads well in a terminal too.

/** A program's text must not drive the terminal. */
export const printable = (text: string) => text.replace(/\p{Cc}+/gu, " ");

export const section = (title: string, lines: string[]) =>
  lines.length > 0 ? [title, "", ...lines, ""] : [];

/** As a block of code, below an item of a list. */
export const logLines = (log: string) => log.split("\n").map((line) => `      ${printable(line)}`);

export function table(head: string[], rows: string[][]): string[] {
  const cells = [head, ...rows].map((row) => row.map((cell) => printable(cell).replaceAll("|", "\\|")));
  const widths = head.map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0)));
  const line = (row: string[]) =>
    `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`;
  return cells
    .toSpliced(
      1,
      0,
      widths.map((width) => "-".repeat(width)),
    )
    .map(line);
}
