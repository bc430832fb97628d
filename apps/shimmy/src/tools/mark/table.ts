// The table of students' responses that `shimmy mark` reads, in a form that is the same for every file
// format.
import { UsageError } from "../../usage-error.ts";

export interface Cell {
  readonly text: string;
  /** The exact JSON value, if the input was JSON. */
  readonly json?: string;
  /** Set for a number or boolean that was read from a workbook, so that .xlsx output keeps its type. */
  readonly value?: number | boolean | undefined;
  /** Set if a workbook has replaced arithmetic, such as `=1+1`, with its result. */
  readonly isCalculated?: boolean;
  /** Why the cell cannot be used as a response or an answer. It completes the sentence "the response …". */
  readonly problem?: string;
}

export interface Row {
  /** The row number that a spreadsheet shows, the line in JSON Lines, or the position in a JSON array. */
  readonly number: number;
  readonly cells: readonly (Cell | undefined)[];
  /** Why the row cannot be marked. */
  readonly problem?: string;
}

/**
 * A file of students' responses. It has already been read once in full, so any syntax error has been
 * thrown before marking starts.
 */
export interface Table {
  readonly format: "delimited" | "workbook" | "json";
  readonly columns: readonly string[];
  readonly rowCount: number;
  /** Reads the data rows, leaving out the header, any rows above it and blank rows. */
  rows(): AsyncIterable<Row> | Iterable<Row>;
}

export interface ReadOptions {
  readonly maxRowBytes: number;
  /**
   * Returns 0 for a row that names no known column, and a higher score for a row that is more likely to be
   * the header.
   */
  scoreHeader(names: readonly string[]): number;
  /** Tells the user about a guess, such as the encoding or the position of the header. */
  onNotice(message: string): void;
}

/** The header must be among this many rows at the top of a file, not counting blank rows. */
export const HEADER_SEARCH_ROWS = 100;

/** The name of the sheet that `mark` writes. */
export const OUTPUT_SHEET = "Marked responses";

export const isEmpty = (cell: Cell | undefined) =>
  !cell || (!cell.problem && (cell.json === "null" || cell.text.trim() === ""));

export const textsOf = (row: Row) => [...row.cells].map((cell) => cell?.text ?? "");

/**
 * Picks the header: the row with the best score. Ties go to the row with the most non-empty cells, then the
 * widest, then the first. If every score is 0, a row is still returned so that an error can list its columns.
 */
export function findHeader<R extends Row>(candidates: readonly R[], options: ReadOptions): R {
  const [best] = candidates
    .map((row) => ({
      row,
      score: options.scoreHeader(textsOf(row)),
      filledCells: row.cells.filter((cell) => !isEmpty(cell)).length,
      width: row.cells.length,
    }))
    .sort(
      (a, b) =>
        b.score - a.score ||
        b.filledCells - a.filledCells ||
        b.width - a.width ||
        a.row.number - b.row.number,
    );
  if (!best) throw new UsageError("it is empty");
  if (best.score > 0 && candidates.some(({ number }) => number < best.row.number))
    options.onNotice(`the header is in row ${best.row.number}, so the rows above it are left out`);
  return best.row;
}

export function rowTooLarge(number: number, { maxRowBytes }: ReadOptions, hint = ""): UsageError {
  return new UsageError(`row ${number} is larger than --max-message-size (${maxRowBytes} bytes)${hint}`);
}

export const quoteAll = (names: readonly string[]) => names.map((name) => JSON.stringify(name)).join(", ");
