import writeExcelFile, { type Cell as SheetCell } from "write-excel-file/universal";
import { UsageError } from "../../../usage-error.ts";
import { cutText } from "../damage.ts";
import { type Cell, MAX_WORKBOOK_CELL_LENGTH, OUTPUT_SHEET } from "../table.ts";

/** Excel's limit. */
const MAX_ROWS = 1_048_576;

const MIN_COLUMN_WIDTH = 10;
const MAX_COLUMN_WIDTH = 50;

/**
 * Matches the characters that must be written as `_xHHHH_`: control characters, noncharacters, U+FFFD and
 * lone surrogates. Tabs and newlines need no escape.
 *
 * It also matches an underscore that a spreadsheet could mistake for the start of an escape: `_x`, one to four
 * hex digits, and `_`. (LibreOffice reads even `v_x1_` as one.) The closing `_` could also come from escaping
 * the next character, so to be safe, any character outside printable ASCII is treated as one.
 */
const NEEDS_ESCAPE =
  /(?![\t\n])\p{Cc}|[\ufdd0-\ufdef\ufffd-\uffff]|\p{Cs}|_(?=x[\da-fA-F]{1,4}(?:_|[^ -~]))/gu;

/** Collects the rows in memory, and writes them as one sheet with a frozen header row. */
export function workbookEncoder(columns: readonly string[], _isFile: boolean, rowCount: number) {
  // The header takes one row.
  if (rowCount >= MAX_ROWS)
    throw new UsageError(`a workbook holds at most ${MAX_ROWS} rows; write a .csv file instead`);
  let firstCutRow: number | undefined;
  const sheet: SheetCell[][] = [columns.map((name) => ({ ...textCell(name), fontWeight: "bold" }))];
  const widths = columns.map((name) => Math.max(MIN_COLUMN_WIDTH, name.length));
  return {
    start: "",
    encode(rows: readonly (readonly (Cell | undefined)[])[]): string {
      for (const row of rows) {
        sheet.push(row.map(toSheetCell));
        if (row.some((cell) => cell && cell.text.length > MAX_WORKBOOK_CELL_LENGTH))
          firstCutRow ??= sheet.length;
        for (const [index, cell] of row.entries())
          widths[index] = Math.max(widths[index] ?? 0, cell?.text.length ?? 0);
      }
      return "";
    },
    notices: () =>
      firstCutRow === undefined
        ? []
        : [
            `cells longer than ${MAX_WORKBOOK_CELL_LENGTH} characters were cut in the output, first in its row ${firstCutRow}; .csv and .jsonl keep them whole`,
          ],
    async end(): Promise<Uint8Array> {
      const blob = await writeExcelFile(sheet, {
        sheet: OUTPUT_SHEET,
        stickyRowsCount: 1,
        columns: widths.map((width) => ({ width: Math.min(MAX_COLUMN_WIDTH, width + 2) })),
      }).toBlob();
      return new Uint8Array(await blob.arrayBuffer());
    },
  };
}

function toSheetCell(cell: Cell | undefined): SheetCell {
  if (!cell?.text) return null;
  return cell.value ?? textCell(cell.text);
}

/** Creates a cell with Excel's Text format (`@`), so that it stays text even after someone edits it. */
function textCell(text: string) {
  const value = (
    text.length > MAX_WORKBOOK_CELL_LENGTH ? cutText(text, MAX_WORKBOOK_CELL_LENGTH) : text
  ).replace(
    NEEDS_ESCAPE,
    (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );
  // write-excel-file uses strings as the keys of a plain object, so it loses strings such as "toString".
  // Appending a NUL avoids the clash, and the library strips the NUL when it writes the file.
  return { value: value in Object.prototype ? `${value}\0` : value, type: String, format: "@" };
}
