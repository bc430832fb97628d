// Reasons why a row no longer holds what was typed. The output holds the damaged values as ordinary text, so
// marking it again would give a wrong mark, unless the reason is read back from its `error` column.

const ENTER_AS_TEXT = "format the column as Text and enter it again";

export const DAMAGE = {
  date: `was turned into a date or time by the spreadsheet; ${ENTER_AS_TEXT}`,
  calculated: `was calculated by the spreadsheet; ${ENTER_AS_TEXT}`,
  errorValue: `is a spreadsheet error, such as #NAME?; ${ENTER_AS_TEXT}`,
  noValue: "is a formula with no saved value; open the workbook and save it again",
  extraCells: "has more cells than the header; put quotes around a cell that contains the delimiter",
};

const CLEAR_HINT = ", then clear the row's error cell";

/** Returns the error to repeat, if an earlier run's error says that the row is damaged. */
export function repeatDamage(earlierError: string): string | undefined {
  if (!Object.values(DAMAGE).some((reason) => earlierError.includes(reason))) return undefined;
  return earlierError.endsWith(CLEAR_HINT) ? earlierError : earlierError + CLEAR_HINT;
}
