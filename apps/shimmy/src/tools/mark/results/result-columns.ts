// The columns that `mark` adds to a file, and reads back when that file is marked again. A single question and
// a paper differ only in these columns, and in their summaries.
import { errorColumns, normalize } from "../columns.ts";
import { isDamageError } from "../damage.ts";
import { columnError, type Layout } from "../layout.ts";
import type { EarlierMark, EarlierRow, MarkedRow, Outcome } from "../marks.ts";
import type { OutputRow } from "../output/formats.ts";
import { isSubmissionProblem } from "../submissions/problems.ts";
import { type Cell, isEmpty, NULL_CELL, type Row } from "../table.ts";

/** What the input says about one question. */
export interface EarlierResults {
  /** The error that an earlier run recorded, or an empty string. */
  error(row: Row): string;
  /** The mark that an earlier run gave. */
  ownMark(row: Row): EarlierMark;
  /** The outcome that `--only-unmarked` keeps, if there is one. */
  kept(row: Row): Outcome | undefined;
  /** Whether an earlier error explains an empty response, which is then still a failure. */
  isReasonForNoResponse(error: string): boolean;
}

export interface ResultColumns {
  /** The columns that follow the input's. */
  readonly added: readonly string[];
  /** The input columns that an earlier run wrote, and that this one leaves out. */
  readonly replaced: ReadonlySet<number>;
  /** Whether an incorrect response earns its `partial_credit`. */
  readonly usesCredit: boolean;
  /** The further fields of a result that get a column. */
  readonly fields: readonly string[];
  /** One for each question. */
  readonly earlier: readonly EarlierResults[];
  /** Reads the marks with which the new ones are compared. It is undefined if the input has none. */
  readonly previous: ((row: Row) => EarlierRow) | undefined;
  /** It is called for every row before marking starts, and throws a `UsageError` if the row's marks are unusable. */
  checkRow(row: Row): void;
  /** Returns the cells for `added`. */
  cells(marked: MarkedRow): OutputRow;
}

/** Returns the cell, unless it is empty. */
export const filledCell = ({ cells }: Row, index: number | undefined): Cell | undefined =>
  index === undefined || isEmpty(cells[index]) ? undefined : cells[index];

/**
 * Returns a function that reads a question's earlier error from its column. If it has none, the question may
 * have been marked under another name, so a lasting error that one of the `unclaimed` columns records counts too.
 */
export function createErrorReader(
  column: number | undefined,
  unclaimed: readonly number[],
): EarlierResults["error"] {
  const textAt = (row: Row, index: number) => row.cells[index]?.text ?? "";
  if (column !== undefined) return (row) => textAt(row, column);
  return (row) => unclaimed.map((index) => textAt(row, index)).find(isLastingError) ?? "";
}

export const unclaimedErrorColumns = ({ columns }: Layout, claimed: ReadonlySet<number>) =>
  errorColumns(columns).filter((index) => !claimed.has(index));

export const isUnreadRowError = (error: string) => error.startsWith("the row is not a JSON object");

/** Whether the error is the only remaining sign that a response's cell is not what the student gave. */
export const isLastingError = (error: string) =>
  isDamageError(error) || isSubmissionProblem(error) || isUnreadRowError(error);

export interface OutputPlan {
  readonly columns: readonly string[];
  cells(marked: MarkedRow): OutputRow;
}

/** Puts the input's columns before the results. One whose name clashes gets the prefix `original_`. */
export function planOutput(layout: Layout, results: ResultColumns): OutputPlan {
  const copied = [...layout.columns.keys()].filter((index) => !results.replaced.has(index));
  const added = new Set(results.added.map(normalize));
  const taken = new Set([...layout.columns.map(normalize), ...added]);
  const names = copied.map((index) => {
    let name = layout.columns[index] ?? "";
    if (added.has(normalize(name))) while (taken.has(normalize(name))) name = `original_${name.trim()}`;
    return name;
  });
  // JSON Lines leaves out a missing cell. A paper's column must not vanish because nobody answered it.
  const missingCell = layout.paper.file === undefined ? undefined : NULL_CELL;
  return {
    columns: [...names, ...results.added],
    cells(marked) {
      const cells = [...marked.row.cells];
      // JSON output records the response and answer exactly as they were sent, so that marking the output
      // again sends the same values.
      function recordSent(index: number | undefined, json: string): void {
        const cell = index === undefined ? undefined : cells[index];
        if (cell) cells[index as number] = { text: cell.text, value: cell.value, json };
      }
      for (const [index, { response, answer }] of layout.questions.entries()) {
        const request = marked.outcomes[index]?.request;
        if (request) recordSent(response, request.response);
        if (request?.hasOwnAnswer) recordSent(answer, request.answer);
      }
      return [...copied.map((index) => cells[index] ?? missingCell), ...results.cells(marked)];
    },
  };
}

export const noEarlierFeedback = (columns: readonly string[]) =>
  columnError(
    columns,
    "it has no earlier marks with feedback for --compare feedback; give a record, or the output of an earlier run",
  );
