import { describeInvalidValue } from "../../settings/parse-option.ts";
import { UsageError } from "../../usage-error.ts";
import { type Layout, repeatsHeader } from "./columns.ts";
import { DAMAGE, earlierDamageError, isCut, isErrorValue } from "./damage.ts";
import { joinObject, splitObject } from "./json-object.ts";
import { isMoodleBlank } from "./moodle.ts";
import type { MarkArgs } from "./options.ts";
import { wasMarkedWithErrorText } from "./previous-marks.ts";
import { type Cell, isEmpty, type Row } from "./table.ts";

/** The summary does not count a row with this error as a failure. */
export const EMPTY_RESPONSE_ERROR = "the response is empty";

/** The reason why one row cannot be sent to the evaluation function. */
export class RowError extends Error {}

/** The parts of a request, each as JSON text. */
export interface RowRequest {
  readonly response: string;
  readonly answer: string;
  readonly params: string;
  /** False if the answer came from `--answer`. */
  readonly hasOwnAnswer: boolean;
}

/**
 * Checks `--answer` and `--params`, and returns a function that builds a row's request. The returned function
 * throws a `RowError` if the row cannot be marked.
 */
export function createRequestBuilder(
  layout: Layout,
  args: MarkArgs,
  allowNullAnswer = false,
): (row: Row) => RowRequest {
  const sharedParams = parseFlag(
    "--params",
    args.params ?? "{}",
    `a JSON object, such as '{"rtol": 0.05}'`,
    splitObject,
  );
  const sharedParamsJson = joinObject(sharedParams);
  // `--answer "$ANSWER"` with an unset variable would otherwise mark every response incorrect.
  if (args.answer?.trim() === "") throw new UsageError("--answer is empty");
  // With `--values text`, any answer is valid, so parsing can fail only with `--values json`.
  const sharedAnswerJson =
    args.answer === undefined
      ? undefined
      : parseFlag("--answer", args.answer, "JSON, because of --values json", (text) =>
          toJson({ text }, "answer"),
        );

  function toJson(cell: Cell, role: "response" | "answer"): string {
    if (cell.json !== undefined) return cell.json;
    if (args.values === "text") return JSON.stringify(cell.text);
    // A workbook's boolean has the text TRUE or FALSE, which is not valid JSON.
    if (typeof cell.value === "boolean") return String(cell.value);
    try {
      JSON.parse(cell.text);
    } catch (cause) {
      throw new RowError(`the ${role} is not valid JSON, which --values json requires`, { cause });
    }
    // JSON Lines output needs the value on one line. Replacing line breaks is safe, because valid JSON has
    // them only between tokens.
    return cell.text.trim().replace(/[\r\n]/g, " ");
  }

  function mergeParams(params: Cell | undefined, cases: Cell | undefined): string {
    if (!params && !cases) return sharedParamsJson;
    if ([params, cases].some((cell) => cell && isCut(cell.text)))
      throw new RowError(`the params or cases cell ${DAMAGE.cut}`);
    let ownParams: Map<string, string>;
    try {
      ownParams = splitObject(params?.text ?? "{}");
    } catch (cause) {
      throw new RowError(`the params are not a JSON object: ${(cause as Error).message}`, { cause });
    }
    const casesJson = cases && (ownParams.get("cases") ?? "null") === "null" ? readCases(cases) : undefined;
    if (casesJson !== undefined) ownParams.set("cases", casesJson);
    return joinObject(new Map([...sharedParams, ...ownParams]));
  }

  /** Throws if the response or the answer is not what was typed. */
  function rejectDamage(row: Row, response: Cell, answer: Cell | undefined): void {
    // CSV stores an error value as ordinary text. In other formats, and in a row that shimmy has already
    // marked, such text was typed.
    const wasMarked = wasMarkedWithErrorText(row, layout);
    const isAnswerTrusted =
      !answer ||
      answer.text === args.answer ||
      wasMarked ||
      (layout.format !== "delimited" && !answer.problem);
    const isAboutErrors = isAnswerTrusted && isErrorValue(answer?.text ?? args.answer ?? "");

    function findDamage({ text, problem }: Cell, isTextTrusted: boolean): string | undefined {
      if (isErrorValue(text) && isAboutErrors) return undefined;
      if (isErrorValue(text) && !isTextTrusted) return DAMAGE.errorValue;
      return isCut(text) ? DAMAGE.cut : problem;
    }
    const responseDamage = response.isCalculated
      ? DAMAGE.calculated
      : findDamage(response, wasMarked || response.json !== undefined);
    if (responseDamage) throw new RowError(`the response ${responseDamage}`);
    const answerDamage = answer && findDamage(answer, isAnswerTrusted);
    if (answerDamage) throw new RowError(`the answer ${answerDamage}`);
  }

  return (row) => {
    const cellAt = (index: number | undefined) =>
      index === undefined || isEmpty(row.cells[index]) ? undefined : row.cells[index];
    // If the input is the output of an earlier run, its `error` column may say that the row is damaged, for
    // example because a spreadsheet turned `3/4` into a date.
    const earlierError = cellAt(layout.earlierError)?.text;
    const reason = row.problem ?? (earlierError && earlierDamageError(earlierError));
    if (reason) throw new RowError(reason);
    // A whole header has already been skipped, but this row may be a header with other names.
    if (repeatsHeader(row, layout)) throw new RowError("the row repeats the header");
    // The output for Moodle's JSON may show its origin only in the errors of its empty responses.
    const isMoodle = layout.isMoodle || earlierError === EMPTY_RESPONSE_ERROR;
    const [response, answer] = [cellAt(layout.response), cellAt(layout.answer)].map((cell) =>
      cell && isMoodle && isMoodleBlank(cell.text) ? undefined : cell,
    );
    if (!response) throw new RowError(EMPTY_RESPONSE_ERROR);
    rejectDamage(row, response, answer);
    const responseJson = toJson(response, "response");
    const answerJson = answer
      ? toJson(answer, "answer")
      : (sharedAnswerJson ?? (allowNullAnswer ? "null" : undefined));
    if (answerJson === undefined) throw new RowError("the answer is empty; fill it in, or give --answer");
    return {
      response: responseJson,
      answer: answerJson,
      params: mergeParams(cellAt(layout.params), cellAt(layout.cases)),
      hasOwnAnswer: answer !== undefined,
    };
  };
}

/** Returns the JSON of a `cases` cell, or undefined if the column has some other use, such as a count. */
function readCases({ text }: Cell): string | undefined {
  if (!/^\s*(\{|\[\s*[{\]])/.test(text)) return undefined;
  try {
    if (Array.isArray(JSON.parse(text))) return text;
  } catch (cause) {
    throw new RowError(`the cases are not a JSON array: ${(cause as Error).message}`, { cause });
  }
  throw new RowError("the cases are not a JSON array; put them in square brackets");
}

function parseFlag<T>(flag: string, text: string, expected: string, parse: (text: string) => T): T {
  try {
    return parse(text);
  } catch (cause) {
    throw new UsageError(describeInvalidValue(flag, text, expected), { cause });
  }
}
