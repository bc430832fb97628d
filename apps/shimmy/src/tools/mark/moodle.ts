// What is special about a quiz export from Moodle, a learning platform. Its columns are called "Response 1",
// "Right answer 1" and so on, in the user's language. In its JSON, they are `response1` and `rightanswer1`.
import type { Cell } from "./table.ts";

/** Returns the number at the end of a column's name. */
export const questionNumberOf = (name: string | undefined) => /\D(\d+)$/.exec(name ?? "")?.[1];

/**
 * Recognises an export from the normalized names of a question's columns. "translated" is only a guess, so
 * the user must be told about it.
 */
export function recogniseMoodle(
  responseName: string,
  answerName: string | undefined,
): "english" | "translated" | undefined {
  if (/^response \d+$/.test(responseName)) return "english";
  const number = questionNumberOf(responseName);
  if (number === undefined || number !== questionNumberOf(answerName)) return undefined;
  return responseName === `response${number}` && answerName === `rightanswer${number}`
    ? "english"
    : "translated";
}

/** Moodle writes a dash for a missing response, answer or grade. Some versions escape the dash. */
export const isMoodleBlank = (text: string) => /^'?-$/.test(text.trim());

// In CSV and .xlsx, recent versions put an apostrophe before any text that a spreadsheet could take for a
// formula. They do not double an apostrophe that was typed, so `'-3` alone does not show which version it is.

/** Whether a cell looks as if Moodle has escaped it, as `'-3` does. */
export const hasApostrophe = (cell: Cell | undefined) => /^'\s*[=+@-]/.test(cell?.text ?? "");

/** Whether a recent version would have escaped the cell. It escapes only text, and not a lone dash. */
export const lacksApostrophe = (cell: Cell | undefined) =>
  cell !== undefined &&
  cell.value === undefined &&
  !cell.problem &&
  /^\s*[=+@-]/.test(cell.text) &&
  !isMoodleBlank(cell.text);

export const withoutApostrophe = (cell: Cell): Cell =>
  hasApostrophe(cell) ? { ...cell, text: cell.text.slice(1) } : cell;
