import { pipeline } from "node:stream";
import { CsvError, type Options, parse } from "csv-parse";
import { UsageError } from "../../../usage-error.ts";
import { hasResultColumns } from "../columns.ts";
import { DAMAGE } from "../damage.ts";
import { unescapeFormula } from "../formula-escape.ts";
import {
  findHeader,
  HEADER_SEARCH_ROWS,
  type ReadOptions,
  type Row,
  rowTooLarge,
  type Table,
  textsOf,
} from "../table.ts";
import type { ReadText } from "./source.ts";

const DELIMITERS = [",", ";", "\t", "|"];
/** In a file with one column, a comma is part of the response, as in `1,5`. */
const NO_DELIMITER = "\0\0";

/** Each delimiter is tried on this much text at most, so that a huge row is not parsed once for each. */
const HEADER_SEARCH_CHARACTERS = 1024 * 1024;

type Dialect = Options & { readonly delimiter: string };

interface TextRow {
  readonly number: number;
  readonly texts: string[];
}

const toCells = (texts: readonly string[]) => texts.map((text) => ({ text }));

/** Reads CSV, TSV and the like. The delimiter is the one that reveals the header. */
export async function readDelimited(readText: ReadText, start: string, options: ReadOptions): Promise<Table> {
  const declared = /^"?sep=(.)/i.exec(start)?.[1];
  const candidates: (Row & { delimiter: string })[] = [];
  let firstError: unknown;
  for (const delimiter of declared ? [declared] : DELIMITERS) {
    let count = 0;
    try {
      for await (const { number, texts } of readRecords(() => readTop(readText), { delimiter }, options)) {
        if (!declared || count > 0) candidates.push({ number, cells: toCells(texts), delimiter });
        if (++count === HEADER_SEARCH_ROWS) break;
      }
    } catch (error) {
      // A wrong delimiter makes quotes look misplaced. With the right one, the error comes again below.
      firstError ??= error;
    }
  }
  if (firstError && candidates.length === 0) throw firstError;

  const header = findHeader(candidates, options);
  const names = textsOf(header);
  const dialect: Dialect = {
    delimiter: names.length > 1 || declared ? header.delimiter : NO_DELIMITER,
    // If the header has a space after every delimiter, the spaces in the rows are padding too.
    ltrim: header.delimiter !== "\t" && names.length > 1 && names.slice(1).every((name) => name[0] === " "),
  };
  const isEscaped = hasResultColumns(names);
  const restore = (texts: string[]) => (isEscaped ? texts.map(unescapeFormula) : texts);

  let columns = names;
  let rowCount = 0;
  let shortestRow = Number.POSITIVE_INFINITY;
  for await (const { number, texts } of readRecords(readText, dialect, options)) {
    if (number === header.number) columns = restore(texts);
    if (number <= header.number) continue;
    rowCount++;
    shortestRow = Math.min(shortestRow, texts.length);
  }

  function fitToHeader(number: number, texts: string[]): Row {
    const extra = texts.slice(columns.length);
    // Some programs end every row with a delimiter.
    if (extra.every((text) => text === "") && texts.length <= Math.max(columns.length, shortestRow))
      return { number, cells: toCells(texts) };
    // The extra cells stay in the last column, so that nothing is lost and the results stay in line.
    const last = texts.splice(columns.length - 1).join(dialect.delimiter);
    return { number, cells: toCells([...texts, last]), problem: `the row ${DAMAGE.extraCells}` };
  }

  return {
    format: "delimited",
    columns,
    rowCount,
    async *rows() {
      // The first pass has checked the quotes, so this one can do without the raw text, which is slow to keep.
      for await (const { number, texts } of readRecords(readText, { ...dialect, raw: false }, options))
        if (number > header.number) yield fitToHeader(number, restore(texts));
    },
  };
}

async function* readTop(readText: ReadText): AsyncGenerator<string> {
  let length = 0;
  for await (const text of readText()) {
    yield text;
    length += text.length;
    if (length >= HEADER_SEARCH_CHARACTERS) return;
  }
}

/** Yields the rows that are not blank. */
async function* readRecords(
  readText: ReadText,
  dialect: Dialect,
  options: ReadOptions,
): AsyncGenerator<TextRow> {
  const parser = parse({
    raw: true,
    ...dialect,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: options.maxRowBytes,
  });
  // An error destroys the parser, so the loop below throws it.
  pipeline(readText(), parser, () => {});
  let number = 0;
  try {
    for await (const parsed of parser as AsyncIterable<string[] | { record: string[]; raw: string }>) {
      number++;
      const texts = "raw" in parsed ? parsed.record : parsed;
      if ("raw" in parsed && texts.some((text) => hasRunawayQuote(text, parsed.raw)))
        throw unclosedQuote(number);
      if (texts.some((text) => text.trim() !== "")) yield { number, texts };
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
 * A stray opening quote swallows the rows up to the next quote. The lenient parser then keeps the quote in
 * the cell, whereas a properly quoted cell has it doubled in the file.
 */
function hasRunawayQuote(text: string, raw: string): boolean {
  return text.startsWith('"') && /[\r\n]/.test(text) && !raw.includes(`"${text.replaceAll('"', '""')}"`);
}

function unclosedQuote(number: number): UsageError {
  return new UsageError(
    `row ${number} has a quote (") that is never closed, so the rows after it cannot be told apart; close or remove it`,
  );
}
