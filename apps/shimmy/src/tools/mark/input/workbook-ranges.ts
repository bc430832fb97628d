// Cell references and merged cells in an .xlsx workbook.
import type { Cell, Row } from "../table.ts";

/** A block of cells, including its edges. Rows are counted from 1, and columns from 0. */
export interface Range {
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  readonly right: number;
}

/** Returns the zero-based column of a cell reference, such as 27 for `AB7`. */
export function columnIndex(reference = ""): number | undefined {
  const letters = /^[A-Z]{1,3}/.exec(reference.toUpperCase())?.[0];
  return letters
    ? [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - "A".charCodeAt(0) + 1, 0) - 1
    : undefined;
}

/** Parses a reference such as `C2:D5`. Returns undefined for anything else, including a single cell. */
export function parseRange(reference = ""): Range | undefined {
  const [, first, top, last, bottom] =
    /^([A-Z]+)(\d+):([A-Z]+)(\d+)$/i.exec(reference.replaceAll("$", "")) ?? [];
  const [left, right] = [columnIndex(first), columnIndex(last)];
  if (left === undefined || right === undefined) return undefined;
  return { top: Number(top), bottom: Number(bottom), left, right };
}

/**
 * Gives every row of a merged range the range's value, which a workbook stores only in its first cell. The
 * value is not copied sideways, because a response that spans the answer column would then equal its answer.
 */
export function* fillMergedCells(rows: Iterable<Row>, ranges: readonly Range[]): Generator<Row> {
  const upcoming = ranges.toSorted((a, b) => b.top - a.top);
  const openByColumn = new Map<number, { bottom: number; cell: Cell | undefined }>();
  for (const row of rows) {
    for (let next = upcoming.at(-1); next && next.top <= row.number; next = upcoming.at(-1)) {
      const cell = next.top === row.number ? row.cells[next.left] : undefined;
      openByColumn.set(next.left, { bottom: next.bottom, cell });
      upcoming.pop();
    }
    const cells = row.cells.slice();
    for (const [column, { bottom, cell }] of openByColumn) {
      if (bottom < row.number) openByColumn.delete(column);
      else if (cell || cells[column]) cells[column] = cell;
    }
    yield { ...row, cells };
  }
}
