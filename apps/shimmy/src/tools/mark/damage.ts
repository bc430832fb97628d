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
  extraCells: "has more cells than the header; put quotes around a cell that contains the delimiter",
};

const HOW_TO_CLEAR_ERROR = "; in this file, retype the row's cells and then clear the row's error cell";

/**
 * `earlierError` is the text that an earlier run wrote in a row's `error` column. If that text reports
 * damage, returns the text with advice on how to clear the error. Otherwise returns undefined.
 */
export function earlierDamageError(earlierError: string): string | undefined {
  if (!Object.values(DAMAGE).some((reason) => earlierError.includes(reason))) return undefined;
  return earlierError.endsWith(HOW_TO_CLEAR_ERROR) ? earlierError : earlierError + HOW_TO_CLEAR_ERROR;
}
