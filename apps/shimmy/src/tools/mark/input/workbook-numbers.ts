import type { Cell } from "../table.ts";

/** Spreadsheets show at most this many significant digits. */
const SHOWN_DIGITS = 15;
/** If more digits than this are left after rounding, the number is a long one, such as 1/3. */
const MAX_ROUNDED_DIGITS = 12;

/** The text has no exponent, because an evaluation function could read the `e` of `1e-7` as a symbol. */
export function numberCell(value: number): Cell {
  const text = String(value);
  if (!text.includes("e")) return { text, value };
  return { text: value.toLocaleString("en-US", { useGrouping: false, maximumSignificantDigits: 21 }), value };
}

/**
 * Removes the error of binary arithmetic, which makes a spreadsheet store 1.1+2.2 as 3.3000000000000003 while
 * it shows 3.3. Returns any other cell unchanged.
 */
export function withoutRoundingError(cell: Cell): Cell {
  const { value } = cell;
  if (typeof value !== "number" || Number.isInteger(value)) return cell;
  const shown = Number(value.toPrecision(SHOWN_DIGITS));
  if (shown === value || shown !== Number(value.toPrecision(MAX_ROUNDED_DIGITS))) return cell;
  return { ...cell, ...numberCell(shown) };
}
