import type { Cell } from "./table.ts";

/** Whether a question's responses and answers are sent as text, or are parsed as JSON. */
export type Values = "text" | "json";

/** Returns the JSON text that is sent for a cell. Throws a `SyntaxError` if the cell should be JSON, but is not. */
export function toJson(cell: Cell, values: Values): string {
  if (cell.json !== undefined) return cell.json;
  if (values === "text") return JSON.stringify(cell.text);
  // A workbook's boolean has the text TRUE or FALSE, which is not valid JSON.
  if (typeof cell.value === "boolean") return String(cell.value);
  JSON.parse(cell.text);
  // JSON Lines output needs the value on one line. Replacing line breaks is safe, because valid JSON has them
  // only between tokens.
  return cell.text.trim().replace(/[\r\n]/g, " ");
}

/** Whether the same value would be sent if only the cell's text were kept, as it is in CSV or a workbook. */
export const survivesAsText = ({ json }: Cell, values: Values) =>
  json === undefined || (values === "text" && json.startsWith('"'));
