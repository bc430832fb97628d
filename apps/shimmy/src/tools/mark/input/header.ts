// Finds a table's header among its rows, and recognises the header of another table that was appended to it.
import { UsageError } from "../../../usage-error.ts";
import { normalize, scoreHeaderCandidate } from "../columns.ts";
import { isEmpty, type ReadOptions, type Row, textsOf } from "../table.ts";

/** The header must be among this many rows at the top of a file, not counting blank rows. */
export const HEADER_SEARCH_ROWS = 100;

/** In delimited text, a row is a candidate once for each delimiter that is tried. */
type Candidate = Row & { readonly delimiter?: string };

/** Scores a row by the column names that need no flag. */
const usualScore = (row: Row) => scoreHeaderCandidate(textsOf(row));
const countFilledCells = (row: Row) => row.cells.filter((cell) => !isEmpty(cell)).length;

/**
 * Picks the header: the row with the best score. Ties go to the row with the most non-empty cells, then the
 * widest, then the first. If every score is 0, a row is still returned so that an error can list its columns.
 */
export function findHeader<R extends Candidate>(candidates: readonly R[], options: ReadOptions): R {
  const [best] = candidates
    .map((row) => ({
      row,
      score: options.scoreHeaderCandidate(textsOf(row)),
      filledCells: countFilledCells(row),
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
  const rows = candidates.filter(({ delimiter }) => delimiter === best.row.delimiter);
  const header = headerAboveDataRow(best.row, rows) ?? best.row;
  if (options.scoreHeaderCandidate(textsOf(header)) === 0) return header;

  // If two tables were joined, the second header may have won. The first table must not pass for titles.
  const compare = createHeaderComparer(textsOf(header), options);
  const rowsAbove = candidates.filter(({ number }) => number < header.number);
  const hasData = (top: R) =>
    rowsAbove.some(
      (row) => row.number > top.number && row.delimiter === top.delimiter && countFilledCells(row) > 1,
    );
  if (rowsAbove.some((row) => compare(row) !== undefined && hasData(row)))
    throw differentHeader(header.number);
  if (rowsAbove.length > 0)
    options.onNotice(`the header is in row ${header.number}, so the rows above it are left out`);
  return header;
}

/**
 * A flag can match a student's response instead of a column's name, as `--response-column 3` does if someone
 * answered 3. If `row` is such a data row, returns the real header.
 */
function headerAboveDataRow<R extends Row>(row: R, rows: readonly R[]): R | undefined {
  if (usualScore(row) > 0) return undefined;
  // A title is narrower than the table. A header may leave out one name, as pandas does for its index.
  const minFilledCells = Math.max(Math.min(2, countFilledCells(row)), countFilledCells(row) - 1);
  const [header] = rows
    .filter((above) => above.number < row.number && countFilledCells(above) >= minFilledCells)
    .sort((a, b) => usualScore(b) - usualScore(a));
  if (!header) return undefined;
  const texts = textsOf(row);
  const rowsBelow = rows.filter((below) => below.number > row.number && `${textsOf(below)}` !== `${texts}`);
  // Names have letters, and do not occur again further down their column.
  const isValue = (text: string, index: number) =>
    text.trim() !== "" &&
    (!/\p{L}/u.test(text) || rowsBelow.some(({ cells }) => cells[index]?.text === text));
  return usualScore(header) > 1 || texts.some(isValue) ? header : undefined;
}

/** A byte-order mark, as UTF-8 and as Windows-1252 decode it. */
const BYTE_ORDER_MARK = /^(\ufeff|ï»¿)/;

/** A byte-order mark hides the first cell's quotes from the parser, so they are removed here. */
const toName = (text: string) => normalize(text.replace(BYTE_ORDER_MARK, "").replace(/^\s*"(.*)"\s*$/, "$1"));

/**
 * Returns a function that says whether a row is the "same" header again, or a "different" header. For a data
 * row, it returns undefined.
 */
export function createHeaderComparer(
  columns: readonly string[],
  { scoreHeaderCandidate: score }: ReadOptions,
): (row: Row) => "same" | "different" | undefined {
  const names = columns.map(toName);
  // A name such as `A` or `2` is as likely to be a response, so it is no sign of a header.
  const distinctiveNames = new Set(names.filter((name) => name.length > 1 && /\p{L}/u.test(name)));
  // Longer text cannot be a name or a whole header line, and would be slow to normalize.
  const maxLength = 2 * columns.join('","').length + 100;

  return (row) => {
    if (distinctiveNames.size === 0) return undefined;
    const texts = textsOf(row).map((text) => (text.length > maxLength ? "\0" : text));
    const cells = texts.map(toName);
    if (names.every((name, at) => name === (cells[at] ?? "")) && cells.slice(names.length).join("") === "")
      return "same";
    // A header is within one cell if it has another delimiter, or if no line break comes before it.
    if (row.problem || (texts.length === 1 && names.length > 1)) {
      const [first = "", ...others] = (texts.at(-1) ?? "").split(/[,;\t|]/).map(toName);
      const firstName = others.length > 0 && names.find((name) => name !== "" && first.endsWith(name));
      cells.push(firstName || "", ...others);
    }
    const sharedNames = new Set(cells.filter((cell) => distinctiveNames.has(cell)));
    const signs = sharedNames.size + Number(BYTE_ORDER_MARK.test(texts[0] ?? ""));
    if (signs === 0) return undefined;
    // One shared name proves nothing, because a student may have typed it.
    const hasAllNames = names.length > 1 && new Set([...cells, ...names]).size === new Set(cells).size;
    const isHeader =
      signs === 1
        ? hasAllNames || scoreHeaderCandidate(cells) > 2
        : score(cells) > 1 || sharedNames.size > cells.filter((cell) => cell !== "").length / 2;
    return isHeader ? "different" : undefined;
  };
}

export function differentHeader(number: number): UsageError {
  return new UsageError(
    `row ${number} has another header, whose columns differ from the first one's; mark each table as a file of its own, or give them the same columns`,
  );
}
