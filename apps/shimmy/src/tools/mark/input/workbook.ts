import type { FileHandle } from "node:fs/promises";
import { posix } from "node:path";
import { UsageError } from "../../../usage-error.ts";
import { hasResultColumns } from "../columns.ts";
import { unescapeFormula } from "../formula-escape.ts";
import {
  isEmpty,
  OUTPUT_SHEET,
  quoteAll,
  type ReadOptions,
  type Row,
  rowTooLarge,
  type Table,
  textsOf,
} from "../table.ts";
import { findHeader, HEADER_SEARCH_ROWS } from "./header.ts";
import { readChunk } from "./source.ts";
import { readRows, readSharedStrings, readStyles } from "./workbook-cells.ts";
import { fillMergedCells, type Range } from "./workbook-ranges.ts";
import {
  type Attributes,
  MAX_WORKBOOK_BYTES,
  openArchive,
  readElements,
  workbookTooLarge,
} from "./workbook-xml.ts";

/**
 * Reads one sheet of an .xlsx workbook. Without `sheetName`, reads the first visible sheet. `mark` puts
 * the file's name before each error message, so "it" in a message means the file.
 */
export async function readWorkbook(
  source: FileHandle,
  sheetName: string | undefined,
  options: ReadOptions,
): Promise<Table> {
  const { size } = await source.stat();
  if (size > MAX_WORKBOOK_BYTES) throw workbookTooLarge();
  const sheet = openSheet(await readChunk(source, 0, size), sheetName, options);

  function* nonBlankRowsAfter(rowNumber: number, onMerge?: (range: Range) => void): Generator<Row> {
    for (const row of readRows(sheet.xml, sheet.context, onMerge))
      if (row.number > rowNumber && !row.cells.every(isEmpty)) yield row;
  }

  // This first pass checks and counts the rows, and keeps the top rows as candidates for the header.
  const topRows: Row[] = [];
  let rowCount = 0;
  let width = 0;
  const mergedRanges: Range[] = [];
  for (const row of nonBlankRowsAfter(0, (range) => mergedRanges.push(range))) {
    const bytes = row.cells.reduce((sum, cell) => sum + Buffer.byteLength(cell?.text ?? ""), 0);
    if (bytes > options.maxRowBytes) throw rowTooLarge(row.number, options);
    if (rowCount++ < HEADER_SEARCH_ROWS) topRows.push(row);
    else width = Math.max(width, row.cells.length);
  }
  const header = findHeader(topRows, options);
  const headerIndex = topRows.indexOf(header);
  // The top rows are measured only now, because rows above the header must not affect the table's width.
  width = Math.max(width, ...topRows.slice(headerIndex).map(({ cells }) => cells.length));
  // If `mark` wrote a CSV file that was then saved as a workbook, the cells still have the apostrophes that
  // `escapeFormula` added. A workbook that `mark` wrote directly has no such apostrophes, and is recognised
  // by its sheet name, `OUTPUT_SHEET`.
  const unescapeIfNeeded =
    sheet.name !== OUTPUT_SHEET && hasResultColumns(textsOf(header)) ? unescapeRow : (row: Row) => row;
  const names = textsOf(unescapeIfNeeded(header));
  return {
    format: "workbook",
    columns: Array.from({ length: width }, (_, index) => names[index] ?? ""),
    rowCount: rowCount - headerIndex - 1,
    *rows() {
      const ranges = mergedRanges.filter(({ top }) => top > header.number);
      for (const row of fillMergedCells(nonBlankRowsAfter(header.number), ranges))
        yield unescapeIfNeeded(row);
    },
  };
}

function unescapeRow({ number, cells }: Row): Row {
  return { number, cells: cells.map((cell) => cell && { ...cell, text: unescapeFormula(cell.text) }) };
}

/** Returns the sheet's name, its XML, and the workbook-wide data (`context`) that is needed to read cells. */
function openSheet(archive: Uint8Array, sheetName: string | undefined, { onNotice }: ReadOptions) {
  const unpack = openArchive(archive);
  const attributesOfAll = (path: string, tagName: string) =>
    [...readElements(unpack(path))]
      .filter((element) => element.name === tagName)
      .map(({ attributes }) => attributes);

  // A workbook is a zip archive. Each file in it can have a relationships file, which gives the paths of the
  // files that it uses. The archive's own relationships lead to the main file.
  function findRelated(from: string, matches: (relationship: Attributes) => boolean | undefined) {
    const { dir, base } = posix.parse(from);
    const relationships = attributesOfAll(posix.join(dir, "_rels", `${base}.rels`), "Relationship");
    const target = relationships.find(matches)?.Target?.replaceAll("\\", "/");
    return target === undefined ? undefined : posix.resolve("/", dir, target).slice(1);
  }
  const main = findRelated("", ({ Type }) => Type?.endsWith("/officeDocument")) ?? "xl/workbook.xml";
  // The main file of an .xlsb workbook is binary.
  const sheets = main.endsWith(".bin") ? [] : attributesOfAll(main, "sheet");
  if (sheets.length === 0) throw new UsageError("it is not an .xlsx workbook; save it as .xlsx or as CSV");
  const sheet = chooseSheet(sheets, sheetName);
  if (sheetName === undefined && sheets.length > 1)
    onNotice(
      `reading the sheet ${JSON.stringify(sheet.name)} of ${sheetNames(sheets)}; --sheet chooses another`,
    );

  function unpackRelated(matches: (relationship: Attributes) => boolean | undefined) {
    const path = findRelated(main, matches);
    return path === undefined ? undefined : unpack(path);
  }
  const xml = unpackRelated(({ Id }) => Id === sheet.id);
  if (!xml)
    throw new UsageError(`the workbook is damaged: the sheet ${JSON.stringify(sheet.name)} is missing`);
  const isOn = (tagName: string, name: string) =>
    /^(1|true)$/.test(attributesOfAll(main, tagName)[0]?.[name] ?? "");
  const context = {
    sharedStrings: readSharedStrings(unpackRelated(({ Type }) => Type?.endsWith("/sharedStrings"))),
    styles: readStyles(unpackRelated(({ Type }) => Type?.endsWith("/styles"))),
    // A workbook stores a date as a number of days since one of these two dates.
    epoch: isOn("workbookPr", "date1904") ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30),
    needsCalculation: isOn("calcPr", "fullCalcOnLoad"),
  };
  return { name: sheet.name, xml, context };
}

const sheetNames = (sheets: readonly Attributes[]) => quoteAll(sheets.map(({ name = "" }) => name));

function chooseSheet(sheets: readonly Attributes[], wanted: string | undefined): Attributes {
  const sheet = sheets.find(({ name = "", state = "visible" }) =>
    wanted === undefined ? state === "visible" : name.trim().toLowerCase() === wanted.trim().toLowerCase(),
  );
  if (sheet) return sheet;
  const missing = wanted === undefined ? "visible sheet" : `sheet ${JSON.stringify(wanted)}`;
  throw new UsageError(`it has no ${missing}; give --sheet one of ${sheetNames(sheets)}`);
}
