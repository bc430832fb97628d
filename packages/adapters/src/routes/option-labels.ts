// The packages do not know how an application spells its settings, so the application supplies the names that
// error messages should show.
import { type ErrorDetails, ShimmyError } from "@shimmy/protocol";

/** The text to show for each option that an error can refer to, such as a command-line flag. */
export type OptionLabels = Readonly<Partial<Record<NonNullable<ErrorDetails["option"]>, string>>>;

/** Appends the label of the option that caused the error. An error without such an option is returned unchanged. */
export function withOptionLabel(error: ShimmyError, labels: OptionLabels): ShimmyError {
  // The new error has no `option`, so it cannot be labelled a second time.
  const { option, ...details } = error.details;
  const label = option && labels[option];
  if (!label) return error;
  if (details.fields)
    return new ShimmyError(error.code, error.message, { ...details, hint: label }, { cause: error.cause });
  return new ShimmyError(error.code, `${error.message} (${label})`, details, { cause: error.cause });
}
