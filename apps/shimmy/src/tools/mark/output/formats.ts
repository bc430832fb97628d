// The formats in which `shimmy mark` writes the marked rows.
import { extname } from "node:path";
import { stringify } from "csv-stringify/sync";
import { describeInvalidValue } from "../../../settings/parse-option.ts";
import { UsageError } from "../../../usage-error.ts";
import { escapeFormula } from "../formula-escape.ts";
import { joinObject } from "../json-object.ts";
import type { Cell } from "../table.ts";
import { workbookEncoder } from "./workbook.ts";

export type OutputRow = readonly (Cell | undefined)[];

/** Turns batches of rows into the content of a file. */
export interface Encoder {
  /** The text that comes before the first row, such as the header. */
  readonly start: string;
  encode(rows: readonly OutputRow[]): string;
  /** Only the workbook encoder has this. A workbook cannot be streamed, so `end` returns the whole file. */
  end?(): Promise<Uint8Array>;
  /** Describes anything that the format could not hold. */
  notices?(): string[];
}

/** `isFile` is false if the output goes to a terminal or a pipe. */
type CreateEncoder = (columns: readonly string[], isFile: boolean, rowCount: number) => Encoder;

const delimitedEncoder =
  (delimiter: string): CreateEncoder =>
  (columns, isFile) => {
    // A cell that contains any common delimiter is quoted. Otherwise a spreadsheet that splits on a different
    // delimiter could run part of the cell as a formula.
    const options = { delimiter, record_delimiter: isFile ? "\r\n" : "\n", quoted_match: /[,;\t\r\n]/ };
    return {
      // Excel needs the byte-order mark to recognise UTF-8.
      start: stringify([columns.map(escapeFormula)], { ...options, bom: isFile }),
      encode: (rows) =>
        stringify(
          rows.map((row) => row.map((cell) => escapeFormula(cell?.text ?? ""))),
          options,
        ),
    };
  };

/**
 * A spreadsheet's columns can share a name, but an object's keys cannot. A repeated name therefore gets its
 * column number as a suffix, as many times as it takes to make the key unique.
 */
function uniqueKeys(columns: readonly string[]): string[] {
  const taken = new Set(columns);
  return columns.map((name, index) => {
    if (columns.indexOf(name) === index) return name;
    let key = name;
    while (taken.has(key)) key += `_${index + 1}`;
    taken.add(key);
    return key;
  });
}

const jsonLinesEncoder: CreateEncoder = (columns) => {
  const keys = uniqueKeys(columns);
  const toLine = (row: OutputRow) =>
    joinObject(
      row.flatMap((cell, index) =>
        cell ? [[keys[index] ?? "", cell.json ?? JSON.stringify(cell.text)] as const] : [],
      ),
    );
  return { start: "", encode: (rows) => rows.map((row) => `${toLine(row)}\n`).join("") };
};

const ENCODERS: Record<string, CreateEncoder> = {
  ".csv": delimitedEncoder(","),
  ".tsv": delimitedEncoder("\t"),
  ".xlsx": workbookEncoder,
  ".jsonl": jsonLinesEncoder,
};

/**
 * Chooses the format from the extension of `path`, the output file. With no path, the output goes to stdout,
 * as JSON Lines if the input was JSON, and as CSV otherwise.
 */
export function chooseEncoder(path: string | undefined, isJsonInput: boolean): CreateEncoder {
  const encoder =
    ENCODERS[path === undefined ? (isJsonInput ? ".jsonl" : ".csv") : extname(path).toLowerCase()];
  if (encoder) return encoder;
  throw new UsageError(describeInvalidValue("--output", path ?? "", "a .csv, .tsv, .xlsx or .jsonl file"));
}
