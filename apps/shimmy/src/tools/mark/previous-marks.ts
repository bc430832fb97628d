// Reads the marks that a table already has, so that `shimmy mark` can show which of them change.
import { UsageError } from "../../usage-error.ts";
import type { Layout } from "./columns.ts";
import { isErrorValue } from "./damage.ts";
import { isMoodleBlank } from "./moodle.ts";
import { isEmpty, quoteStart, type Row } from "./table.ts";

// The ways in which an earlier mark may be written. The patterns include other languages, because Excel
// translates true and false when it saves a CSV file.
const TRUE_MARK = /^(true|correct|yes|1([.,]0+)?|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
const FALSE_MARK = /^(false|incorrect|no|0([.,]0+)?|falsch|faux|falso|onwaar)$/i;

/**
 * The mark that a row already has in the input: true for correct, and false for incorrect. The value is
 * undefined if the row has no mark, and "unreadable" if the cell's text is not a known mark.
 */
export type PreviousMark = boolean | "unreadable" | undefined;

export function previousMark({ cells }: Row, { previous }: Layout): PreviousMark {
  const cell = previous === undefined ? undefined : cells[previous];
  const text = cell?.text.trim() ?? "";
  if (isEmpty(cell) || isMoodleBlank(text)) return undefined;
  if (TRUE_MARK.test(text)) return true;
  return FALSE_MARK.test(text) ? false : "unreadable";
}

/**
 * Whether shimmy has already marked the row with its text that looks like an error value, which may have come
 * from JSON. If only one cell of a correct row looks like that, a spreadsheet must have changed it since.
 */
export function wasMarkedWithErrorText(row: Row, layout: Layout): boolean {
  const mark = layout.isOwnOutput ? previousMark(row, layout) : undefined;
  const isError = (index: number | undefined) =>
    index !== undefined && isErrorValue(row.cells[index]?.text ?? "");
  return mark === false || (mark === true && isError(layout.response) && isError(layout.answer));
}

/** Throws if the row's earlier mark is a number of points. In such a column, 1 need not mean correct. */
export function rejectPoints(row: Row, layout: Layout): void {
  if (layout.previous === undefined || row.problem || previousMark(row, layout) !== "unreadable") return;
  const { text = "", problem } = row.cells[layout.previous] ?? {};
  if (problem || !/^'?[+-]?[.,]?\d[\d\s.,/%e+-]*$/i.test(text.trim())) return;
  throw new UsageError(
    `the earlier marks must be true/false, 1/0, yes/no or correct/incorrect, and not points, but row ${row.number} has ${quoteStart(text)}; add such a column, and name it with --previous-column`,
  );
}
