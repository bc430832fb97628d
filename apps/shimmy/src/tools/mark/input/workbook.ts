import type { FileHandle } from "node:fs/promises";
import { posix } from "node:path";
import { UsageError } from "../../../usage-error.ts";
import { hasResultColumns } from "../columns.ts";
import { unescapeFormula } from "../formula-escape.ts";
import {
  findHeader,
  HEADER_SEARCH_ROWS,
  isEmpty,
  OUTPUT_SHEET,
  quoteAll,
  type ReadOptions,
  type Row,
  rowTooLarge,
  type Table,
  textsOf,
} from "../table.ts";
import { readChunk } from "./source.ts";
import { readDateStyles, readRows, readSharedStrings } from "./workbook-cells.ts";
import {
  type Attributes,
  MAX_WORKBOOK_BYTES,
  openArchive,
  readElements,
  workbookTooLarge,
} from "./workbook-xml.ts";

/** Reads one sheet of an .xlsx workbook. */
export async function readWorkbook(
  source: FileHandle,
  sheetName: string | undefined,
  options: ReadOptions,
): Promise<Table> {
  const { size } = await source.stat();
  if (size > MAX_WORKBOOK_BYTES) throw workbookTooLarge();
  const { name, xml, context } = openSheet(await readChunk(source, 0, size), sheetName, options);

  function* rowsAfter(number: number): Generator<Row> {
    for (const row of readRows(xml, context)) if (row.number > number && !row.cells.every(isEmpty)) yield row;
  }

  const topRows: Row[] = [];
  let rowCount = 0;
  let width = 0;
  for (const row of rowsAfter(0)) {
    const bytes = row.cells.reduce((sum, cell) => sum + Buffer.byteLength(cell?.text ?? ""), 0);
    if (bytes > options.maxRowBytes) throw rowTooLarge(row.number, options);
    if (rowCount++ < HEADER_SEARCH_ROWS) topRows.push(row);
    else width = Math.max(width, row.cells.length);
  }
  const header = findHeader(topRows, options);
  const headerIndex = topRows.indexOf(header);
  width = Math.max(width, ...topRows.slice(headerIndex).map(({ cells }) => cells.length));
  // If `mark` wrote a CSV file that was then saved as a workbook, the cells still have the apostrophes that
  // `escapeFormula` added. A workbook that `mark` wrote directly is never escaped.
  const unescapeIfNeeded =
    name !== OUTPUT_SHEET && hasResultColumns(textsOf(header)) ? unescapeRow : (row: Row) => row;
  const names = textsOf(unescapeIfNeeded(header));
  return {
    format: "workbook",
    columns: Array.from({ length: width }, (_, index) => names[index] ?? ""),
    rowCount: rowCount - headerIndex - 1,
    *rows() {
      for (const row of rowsAfter(header.number)) yield unescapeIfNeeded(row);
    },
  };
}

function unescapeRow({ number, cells }: Row): Row {
  return { number, cells: cells.map((cell) => cell && { ...cell, text: unescapeFormula(cell.text) }) };
}

function openSheet(archive: Uint8Array, sheetName: string | undefined, { onNotice }: ReadOptions) {
  const unpack = openArchive(archive);
  const findAll = (path: string, name: string) =>
    [...readElements(unpack(path))]
      .filter((element) => element.name === name)
      .map(({ attributes }) => attributes);

  const sheets = findAll("xl/workbook.xml", "sheet");
  if (sheets.length === 0) throw new UsageError("it is not an .xlsx workbook; save it as .xlsx or as CSV");
  const sheet = chooseSheet(sheets, sheetName);
  if (sheetName === undefined && sheets.length > 1)
    onNotice(
      `reading the sheet ${JSON.stringify(sheet.name)} of ${sheetNames(sheets)}; --sheet chooses another`,
    );

  // The relationships file gives the path, within the archive, of each sheet, the styles and the shared
  // strings.
  const relationships = findAll("xl/_rels/workbook.xml.rels", "Relationship");
  function unpackRelated(matches: (relationship: Attributes) => boolean | undefined) {
    const target = relationships.find(matches)?.Target;
    return target === undefined ? undefined : unpack(posix.resolve("/xl", target).slice(1));
  }
  const xml = unpackRelated(({ Id }) => Id === sheet.id);
  if (!xml)
    throw new UsageError(`the workbook is damaged: the sheet ${JSON.stringify(sheet.name)} is missing`);
  const date1904 = findAll("xl/workbook.xml", "workbookPr")[0]?.date1904;
  const context = {
    sharedStrings: readSharedStrings(unpackRelated(({ Type }) => Type?.endsWith("/sharedStrings"))),
    dateStyles: readDateStyles(unpackRelated(({ Type }) => Type?.endsWith("/styles"))),
    // A workbook stores a date as a number of days since one of these two dates.
    epoch: date1904 === "1" || date1904 === "true" ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30),
  };
  return { name: sheet.name, xml, context };
}

const sheetNames = (sheets: readonly Attributes[]) => quoteAll(sheets.map(({ name = "" }) => name));

function chooseSheet(sheets: readonly Attributes[], wanted: string | undefined): Attributes {
  const sheet = sheets.find(({ name = "", state = "visible" }) =>
    wanted === undefined ? state === "visible" : name.trim().toLowerCase() === wanted.trim().toLowerCase(),
  );
  if (sheet) return sheet;
  const problem = wanted === undefined ? "visible sheet" : `sheet ${JSON.stringify(wanted)}`;
  throw new UsageError(`it has no ${problem}; give --sheet one of ${sheetNames(sheets)}`);
}
