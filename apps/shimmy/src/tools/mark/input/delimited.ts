import { pipeline } from "node:stream";
import { CsvError, type Options, parse } from "csv-parse";
import { UsageError } from "../../../usage-error.ts";
import { hasResultColumns } from "../columns.ts";
import { DAMAGE } from "../damage.ts";
import { unescapeFormula } from "../formula-escape.ts";
import { MAX_COLUMNS, type ReadOptions, type Row, rowTooLarge, type Table, textsOf } from "../table.ts";
import { findHeader, HEADER_SEARCH_ROWS } from "./header.ts";
import { countLines, MergedRowDetector, type TextRow } from "./merged-rows.ts";
import type { ReadText } from "./source.ts";

const DELIMITERS = [",", ";", "\t", "|"];
/**
 * A delimiter that does not occur in text, so that rows are not split. It is used for a file with one column,
 * where a comma is part of the student's response, as in `1,5`.
 */
const NO_DELIMITER = "\0\0";

/**
 * The header search reads only this much text, so that a huge row is not parsed in full for every delimiter.
 */
const HEADER_SEARCH_CHARACTERS = 1024 * 1024;

/** The parser options that describe how one file is written. */
type Dialect = Options & { readonly delimiter: string };

const toCells = (texts: readonly string[]) => texts.map((text) => ({ text }));

/**
 * Reads CSV, TSV and similar files. Each delimiter is tried, and the one that gives the best header is used.
 * `start` is the beginning of the file's text. Each call to `readText` reads the whole text again.
 * If `ignoreQuotes` is undefined, quotes enclose cells as usual, but the file is checked for merged rows.
 */
export async function readDelimited(
  readText: ReadText,
  start: string,
  ignoreQuotes: boolean | undefined,
  options: ReadOptions,
): Promise<Table> {
  // Excel lets a file name its delimiter in a first line such as `sep=;`.
  const declaredDelimiter = /^"?sep=(.)/i.exec(start)?.[1];
  const candidates: (Row & { delimiter: string })[] = [];
  let firstError: unknown;
  for (const delimiter of declaredDelimiter ? [declaredDelimiter] : DELIMITERS) {
    let rowsRead = 0;
    try {
      const records = readRecords(
        () => readHeaderSearchText(readText),
        { delimiter, quote: !ignoreQuotes },
        options,
      );
      for await (const { number, texts } of records) {
        // The `sep=` line cannot be the header.
        if (!declaredDelimiter || rowsRead > 0) candidates.push({ number, cells: toCells(texts), delimiter });
        if (++rowsRead === HEADER_SEARCH_ROWS) break;
      }
    } catch (error) {
      // A wrong delimiter can make quotes look misplaced, so the error is held back. A real error is thrown
      // again when the whole file is read below.
      firstError ??= error;
    }
  }
  if (firstError && candidates.length === 0) throw firstError;

  const header = findHeader(candidates, options);
  const names = textsOf(header);
  // A file with result columns was written by `shimmy mark`, which quotes cells properly, and puts an
  // apostrophe before any text that looks like a formula.
  const isOwnOutput = hasResultColumns(names);
  const dialect: Dialect = {
    quote: isOwnOutput || !ignoreQuotes,
    delimiter: names.length > 1 || declaredDelimiter ? header.delimiter : NO_DELIMITER,
    // If the header has a space after every delimiter, the spaces in the rows are padding too.
    ltrim: header.delimiter !== "\t" && names.length > 1 && names.slice(1).every((name) => name[0] === " "),
  };
  const unescapeIfNeeded = (texts: string[]) => (isOwnOutput ? texts.map(unescapeFormula) : texts);

  // This first pass over the whole file counts the rows, and throws any syntax error before marking starts.
  // It also reads the header again, because `names` was parsed before the dialect was known.
  let columns = names;
  let rowCount = 0;
  let minCellCount = Number.POSITIVE_INFINITY;
  const detector =
    ignoreQuotes === undefined && !isOwnOutput && names.length > 1
      ? new MergedRowDetector(dialect.delimiter, names.length)
      : undefined;
  for await (const row of readRecords(readText, dialect, options)) {
    const { number, texts } = row;
    if (number === header.number) columns = unescapeIfNeeded(texts);
    if (number <= header.number) continue;
    rowCount++;
    minCellCount = Math.min(minCellCount, texts.length);
    detector?.add(row);
  }
  detector?.report(options);

  /** Builds a row, and sets its `problem` if it has cells that belong to no column. */
  function fitToHeader(number: number, texts: string[]): Row {
    const extra = texts.slice(columns.length);
    // Some programs end every row with a delimiter, so empty extra cells are accepted if every row has them.
    if (extra.every((text) => text === "") && texts.length <= Math.max(columns.length, minCellCount))
      return { number, cells: toCells(texts) };
    // The extra cells are joined into the last column, so that no text is lost and the result columns that
    // `shimmy mark` appends stay aligned.
    const last = texts.splice(columns.length - 1).join(dialect.delimiter);
    return { number, cells: toCells([...texts, last]), problem: `the row ${DAMAGE.extraCells}` };
  }

  return {
    format: "delimited",
    columns,
    rowCount,
    async *rows() {
      // The `raw` option is slow. Only the check for unclosed quotes needs it, and the first pass has already
      // made that check.
      for await (const { number, texts } of readRecords(readText, { ...dialect, raw: false }, options))
        if (number > header.number) yield fitToHeader(number, unescapeIfNeeded(texts));
    },
  };
}

/** Yields the part of the text that is searched for the header. */
async function* readHeaderSearchText(readText: ReadText): AsyncGenerator<string> {
  let length = 0;
  for await (const text of readText()) {
    yield text;
    length += text.length;
    if (length >= HEADER_SEARCH_CHARACTERS) return;
  }
}

/** Yields the rows that are not blank. Row numbers start at 1, and count blank rows too. */
async function* readRecords(
  readText: ReadText,
  dialect: Dialect,
  options: ReadOptions,
): AsyncGenerator<TextRow> {
  const parser = parse({
    // `raw` adds each row's unparsed text, for `hasUnclosedQuote`. The dialect may turn this option off.
    raw: dialect.quote !== false,
    ...dialect,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: options.maxRowBytes,
    // The parser's size limit does not count delimiters, so it must stop splitting a row with very many.
    ignore_last_delimiters: MAX_COLUMNS + 1,
  });
  // The callback can ignore errors, because the loop below receives the same errors from the parser.
  pipeline(readText(), parser, () => {});
  let number = 0;
  let line = 1;
  try {
    for await (const parsed of parser as AsyncIterable<string[] | { record: string[]; raw: string }>) {
      number++;
      const texts = "raw" in parsed ? parsed.record : parsed;
      if ("raw" in parsed && texts.some((text) => hasUnclosedQuote(text, parsed.raw)))
        throw unclosedQuote(number);
      if (texts.length > MAX_COLUMNS)
        throw new UsageError(`row ${number} has more than ${MAX_COLUMNS} cells`);
      if (texts.some((text) => text.trim() !== "")) yield { number, line, texts };
      line += countLines(texts);
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const failedRow = parser.info.records + 1;
    if (error.code === "CSV_MAX_RECORD_SIZE")
      throw rowTooLarge(failedRow, options, ", or has a quote that is never closed");
    if (error.code === "CSV_QUOTE_NOT_CLOSED") throw unclosedQuote(failedRow);
    throw new UsageError(`row ${failedRow} cannot be read: ${error.message}`, { cause: error });
  }
}

/**
 * Detects an opening quote that was never closed, which merges the rows up to the next quote into one cell.
 * With `relax_quotes`, that cell's text starts with a quote and spans lines. A valid cell can look the same,
 * but then `raw`, the row's unparsed text, contains the cell in quotes with its own quotes doubled.
 */
function hasUnclosedQuote(text: string, raw: string): boolean {
  return text.startsWith('"') && /[\r\n]/.test(text) && !raw.includes(`"${text.replaceAll('"', '""')}"`);
}

function unclosedQuote(number: number): UsageError {
  return new UsageError(
    `row ${number} has a quote (") that is never closed, so the rows after it cannot be told apart; close or remove it, or give --ignore-quotes if the file has no quoting`,
  );
}
