// `shimmy mark` marks a table of responses. A row is damaged if its cells no longer hold what was typed, for
// example because a spreadsheet turned `3/4` into a date. In the output table, a damaged value looks like
// ordinary text. If that table is marked again, shimmy therefore recognises the damage from the row's `error`
// column, so that the row does not get a wrong mark.

const ENTER_AS_TEXT = "format the column as Text and enter it again";

/** Each reason completes a sentence that starts with "the response", "the answer" or "the row". */
export const DAMAGE = {
  date: `was turned into a date or time by the spreadsheet; ${ENTER_AS_TEXT}`,
  calculated: `was calculated by the spreadsheet; ${ENTER_AS_TEXT}`,
  errorValue: `is a spreadsheet error, such as #NAME?; ${ENTER_AS_TEXT}`,
  noValue: "is a formula with no saved value; open the workbook and save it again",
  notCalculated: "is a formula that has not been calculated; recalculate the workbook and save it again",
  raisedText: "has a superscript or subscript, which plain text would lose; type it as in x^2 or x_2",
  cut: "was cut to fit a workbook's cell; mark the original file instead",
  extraCells: "has more cells than the header; put quotes around a cell that contains the delimiter",
};

/**
 * Error values, as a CSV file stores them. In any language, most are a word in capitals between `#` and `!`
 * or `?`. The rest are translations of `#N/A`, and LibreOffice's numbered errors.
 */
const ERROR_VALUE =
  /^(#[¡¿]?\p{Lu}[\p{Lu}\d_/. ]{0,30}[!?]|#\p{Lu}\/\p{Lu}|#(NV|YOK|HIÁNYZIK|NENÍ_K_DISPOZICI|GETTING_DATA)|(Err|Fehler) ?:\d+)$/u;

export const isErrorValue = (text: string) => ERROR_VALUE.test(text.trim());

/** The end of a cell that was cut. It is part of the text, so that it survives saving in any format. */
const CUT_NOTE = "… [cut by shimmy: too long for a workbook's cell]";

/** Shortens text to `maxLength`, including a note that `isCut` recognises. */
export function cutText(text: string, maxLength: number): string {
  // The cut must not leave the first half of a surrogate pair.
  return text.slice(0, maxLength - CUT_NOTE.length).replace(/[\ud800-\udbff]$/, "") + CUT_NOTE;
}

// The ellipsis is not compared, because saving in another encoding may change it.
export const isCut = (text: string) => text.trimEnd().endsWith(CUT_NOTE.slice(1));

const HOW_TO_CLEAR_ERROR = "; in this file, retype the row's cells and then clear the row's error cell";

/** Whether the text that an earlier run wrote in an `error` column reports damage. */
export const isDamageError = (error: string) =>
  error !== "" && Object.values(DAMAGE).some((reason) => error.includes(reason));

export const withAdviceToClear = (error: string) =>
  error.endsWith(HOW_TO_CLEAR_ERROR) ? error : error + HOW_TO_CLEAR_ERROR;
