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
  /** Whether the problem is that the row's JSON ends too early. */
  readonly isCutOff?: boolean;
}

/**
 * A file of students' responses. The whole file is read once before a `Table` is created, so that any syntax
 * error is reported before marking starts.
 */
export interface Table {
  readonly format: "delimited" | "workbook" | "json" | "moodle-json" | "submissions";
  readonly columns: readonly string[];
  readonly rowCount: number;
  /** What the summary should say about the input. */
  readonly summaryLines?: readonly string[];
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

/** Excel's column limit. Text files are held to it too, because empty cells would otherwise exhaust memory. */
export const MAX_COLUMNS = 16_384;

/** Excel's limit on the characters in a cell. */
export const MAX_WORKBOOK_CELL_LENGTH = 32_767;

/** The name of the sheet that `shimmy mark` writes in .xlsx output. */
export const OUTPUT_SHEET = "Marked responses";

export const NULL_CELL: Cell = { text: "", json: "null" };

/** Returns the cell for a JSON value, or undefined if there is no value. */
export function cellOf(value: unknown): Cell | undefined {
  if (value === undefined || value === null) return undefined;
  const json = JSON.stringify(value);
  return { text: typeof value === "string" ? value : json, json };
}

export const isEmpty = (cell: Cell | undefined) =>
  !cell || (!cell.problem && (cell.json === "null" || cell.text.trim() === ""));

/** Returns the text of each cell. The array is spread first, because `map` skips holes. */
export const textsOf = (row: Row) => [...row.cells].map((cell) => cell?.text ?? "");

export function rowTooLarge(number: number, { maxRowBytes }: ReadOptions, hint = ""): UsageError {
  return new UsageError(`row ${number} is larger than --max-message-size (${maxRowBytes} bytes)${hint}`);
}

/** Quotes a cell's text for a message, and shortens it if it is long. */
export const quoteStart = (text: string) => JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);

export const quoteAll = (names: readonly string[]) => names.map((name) => JSON.stringify(name)).join(", ");
