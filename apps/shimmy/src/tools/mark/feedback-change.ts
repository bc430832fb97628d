// Implements `--compare feedback`.
import { cutText, isCut } from "./damage.ts";
import { type Cell, MAX_WORKBOOK_CELL_LENGTH } from "./table.ts";

const CONTEXT_LENGTH = 30;
const MAX_QUOTED_LENGTH = 80;

export interface Feedback {
  readonly feedback?: Cell | undefined;
  /** In earlier feedback, this is null if no case matched, and missing if the input does not say. */
  readonly matchedCase?: Cell | null | undefined;
}

/** Describes the change, as in `"Too low." → "Too small."`. Returns undefined if there is none. */
export function describeFeedbackChange(earlier: Feedback, outcome: Feedback): string | undefined {
  const before = comparableText(earlier.feedback);
  const after = comparableText(outcome.feedback, isCut(before));
  const cases = [earlier.matchedCase, outcome.matchedCase].map((cell) => comparableText(cell) || "none");
  const changes = [
    ...(before === after ? [] : [quoteDifference(before, after)]),
    ...(earlier.matchedCase === undefined || cases[0] === cases[1]
      ? []
      : [`matched case ${cases.join(" → ")}`]),
  ];
  return changes.join(", ") || undefined;
}

/** Leaves out the differences that come only from the way in which a file stores text or JSON. */
function comparableText(cell: Cell | null | undefined, cuts = false): string {
  if (!cell) return "";
  const isJsonValue = cell.json !== undefined && cell.json !== "null" && !cell.json.startsWith('"');
  const text = isJsonValue ? JSON.stringify(JSON.parse(cell.text)) : cell.text;
  const stored =
    cuts && text.length > MAX_WORKBOOK_CELL_LENGTH ? cutText(text, MAX_WORKBOOK_CELL_LENGTH) : text;
  return stored.replace(/\r\n?/g, "\n").trim();
}

/** Long texts are quoted from just before their first difference. */
function quoteDifference(before: string, after: string): string {
  let same = 0;
  while (before[same] === after[same]) same++;
  const start = same + CONTEXT_LENGTH > MAX_QUOTED_LENGTH ? same - CONTEXT_LENGTH : 0;
  const quote = (text: string) => {
    const end = start + MAX_QUOTED_LENGTH;
    return JSON.stringify(`${start > 0 ? "…" : ""}${text.slice(start, end)}${text.length > end ? "…" : ""}`);
  };
  return `${quote(before)} → ${quote(after)}`;
}
