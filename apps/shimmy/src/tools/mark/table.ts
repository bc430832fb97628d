// The table of students' responses that `shimmy mark` reads, in a form that is the same for every file
// format.
import { UsageError } from "../../usage-error.ts";

export interface Cell {
  readonly text: string;
  /** The cell's exact JSON text, if its value came from JSON. */
  readonly json?: string;
  /** Set for a number or boolean that was read from a workbook, so that .xlsx output keeps its type. */
  readonly value?: number | boolean | undefined;
  /** Set if the workbook's cell is an arithmetic formula, such as `=1+1`. `text` is then the result. */
  readonly isCalculated?: boolean;
  /** Why the cell cannot be used as a response or an answer. It completes the sentence "the response …". */
  readonly problem?: string;
}

export interface Row {
  /** The row number that a spreadsheet shows, the line in JSON Lines, or the position in a JSON array. */
  readonly number: number;
  /** The cells, by column. The array may be sparse, with holes for empty cells. */
  readonly cells: readonly (Cell | undefined)[];
  /** Why the row cannot be marked. */
  readonly problem?: string;
}

/**
 * A file of students' responses. The whole file is read once before a `Table` is created, so that any syntax
 * error is reported before marking starts.
 */
export interface Table {
  readonly format: "delimited" | "workbook" | "json";
  readonly columns: readonly string[];
  readonly rowCount: number;
  /** Reads the data rows, which are the non-blank rows after any header. */
  rows(): AsyncIterable<Row> | Iterable<Row>;
}

export interface ReadOptions {
  readonly maxRowBytes: number;
  /**
   * Scores how likely a row is to be the header. `names` has the text of each cell. The score is 0 if the row
   * names neither a response column nor an answer column.
   */
  scoreHeaderCandidate(names: readonly string[]): number;
  /** Tells the user about a guess, such as the encoding or the position of the header. */
  onNotice(message: string): void;
}

/** The header must be among this many rows at the top of a file, not counting blank rows. */
export const HEADER_SEARCH_ROWS = 100;

/** The name of the sheet that `shimmy mark` writes in .xlsx output. */
export const OUTPUT_SHEET = "Marked responses";

export const isEmpty = (cell: Cell | undefined) =>
  !cell || (!cell.problem && (cell.json === "null" || cell.text.trim() === ""));

/** Returns the text of each cell. The array is spread first, because `map` skips holes. */
export const textsOf = (row: Row) => [...row.cells].map((cell) => cell?.text ?? "");

/**
 * Picks the header: the row with the best score. Ties go to the row with the most non-empty cells, then the
 * widest, then the first. If every score is 0, a row is still returned so that an error can list its columns.
 */
export function findHeader<R extends Row>(candidates: readonly R[], options: ReadOptions): R {
  const [best] = candidates
    .map((row) => ({
      row,
      score: options.scoreHeaderCandidate(textsOf(row)),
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
  // `shimmy mark` puts the file's name before this message.
  if (!best) throw new UsageError("it is empty");
  if (best.score > 0 && candidates.some(({ number }) => number < best.row.number))
    options.onNotice(`the header is in row ${best.row.number}, so the rows above it are left out`);
  return best.row;
}

export function rowTooLarge(number: number, { maxRowBytes }: ReadOptions, hint = ""): UsageError {
  return new UsageError(`row ${number} is larger than --max-message-size (${maxRowBytes} bytes)${hint}`);
}

export const quoteAll = (names: readonly string[]) => names.map((name) => JSON.stringify(name)).join(", ");
