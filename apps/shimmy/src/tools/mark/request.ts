import { DAMAGE, isCut, isDamageError, isErrorValue } from "./damage.ts";
import { joinObject, splitObject } from "./json-object.ts";
import { type Layout, type QuestionLayout, repeatsHeader } from "./layout.ts";
import type { RowRequest } from "./marks.ts";
import { isMoodleBlank } from "./moodle.ts";
import type { EarlierResults } from "./results/result-columns.ts";
import { isSubmissionProblem } from "./submissions/problems.ts";
import { type Cell, isEmpty, type Row } from "./table.ts";
import { toJson } from "./values.ts";

/** A single question's output has this error for an empty response, which is not a failure. */
export const EMPTY_RESPONSE_ERROR = "the response is empty";
export const INTERRUPTED_ERROR = "the run was interrupted; continue it with --only-unmarked";
const NOT_JSON = "is not valid JSON";

/** The reason why a response cannot be sent to the evaluation function. */
export class RowError extends Error {}

/** Returns undefined if the response is empty. Throws a `RowError` if it cannot be marked. */
export type BuildRequest = (row: Row) => RowRequest | undefined;

/** Returns the function that builds one question's request from a row. */
export function createRequestBuilder(
  layout: Layout,
  columns: QuestionLayout,
  earlier: EarlierResults,
  allowNullAnswer: boolean,
): BuildRequest {
  const { answer: sharedAnswer, params: sharedParams, values } = columns.question;
  // No spreadsheet has touched the text of a submitted file.
  const isFile = layout.format === "submissions";
  const sharedParamsJson = joinObject(sharedParams);
  const [valuesSetting, answerAdvice] =
    layout.paper.file === undefined
      ? ["--values json", "give --answer"]
      : ['"values: json"', 'give the question an "answer"'];

  function cellToJson(cell: Cell, role: "response" | "answer", isText: boolean): string {
    try {
      return toJson(isText ? { text: cell.text, value: cell.value } : cell, values);
    } catch (cause) {
      throw new RowError(`the ${role} ${NOT_JSON}, which ${valuesSetting} requires`, { cause });
    }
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
    // accepted, such text was typed.
    const wasAccepted = wasAcceptedWithErrorText(row, columns, earlier);
    const isAnswerTrusted =
      !answer ||
      answer.text === sharedAnswer?.text ||
      wasAccepted ||
      (layout.format !== "delimited" && !answer.problem);
    const isAboutErrors = isAnswerTrusted && isErrorValue(answer?.text ?? sharedAnswer?.text ?? "");

    function findDamage({ text, problem }: Cell, isTextTrusted: boolean): string | undefined {
      if (isErrorValue(text) && isAboutErrors) return undefined;
      if (isErrorValue(text) && !isTextTrusted) return DAMAGE.errorValue;
      return isCut(text) ? DAMAGE.cut : problem;
    }
    const responseDamage = response.isCalculated
      ? DAMAGE.calculated
      : findDamage(response, wasAccepted || response.json !== undefined);
    if (responseDamage) throw new RowError(`the response ${responseDamage}`);
    const answerDamage = answer && findDamage(answer, isAnswerTrusted);
    if (answerDamage) throw new RowError(`the answer ${answerDamage}`);
  }

  return (row) => {
    const cellAt = (index: number | undefined) =>
      index === undefined || isEmpty(row.cells[index]) ? undefined : row.cells[index];
    const [recorded, recordedAnswer] = [columns.response, columns.answer].map((index) =>
      layout.isRecord ? row.cells[index ?? -1]?.json : undefined,
    );
    if (recorded && recordedAnswer) {
      const params = mergeParams(cellAt(layout.params), undefined);
      return { response: recorded, answer: recordedAnswer, params, hasOwnAnswer: true };
    }
    // If the input is the output of an earlier run, it may say that the row is damaged, for example because
    // a spreadsheet turned `3/4` into a date. A damaged answer does not matter once it is no longer read.
    const earlierError = earlier.error(row);
    const isDamaged =
      isDamageError(earlierError) &&
      !(columns.answer === undefined && earlierError.startsWith("the answer "));
    const reason = row.problem ?? (isDamaged ? earlierError : undefined);
    if (reason) throw new RowError(reason);
    // A whole header has already been skipped, but this row may be a header with other names.
    const isAccepted = () => earlier.ownMark(row) !== undefined || earlierError === INTERRUPTED_ERROR;
    if (!isFile && repeatsHeader(row, layout) && !isAccepted())
      throw new RowError("the row repeats the header");
    // The output for Moodle's JSON may show its origin only in the errors of its empty responses.
    const isMoodle = columns.isMoodle || earlierError === EMPTY_RESPONSE_ERROR;
    const [response, answer] = [cellAt(columns.response), cellAt(columns.answer)].map((cell) =>
      cell && isMoodle && isMoodleBlank(cell.text) ? undefined : cell,
    );
    if (!response) {
      // A row that could not be read is written with empty cells, but its student did respond.
      if (isSubmissionProblem(earlierError) || earlier.isReasonForNoResponse(earlierError))
        throw new RowError(earlierError);
      return undefined;
    }
    if (!isFile) rejectDamage(row, response, answer);
    // JSON Lines output holds text that could not be parsed as a string, which is not the student's value.
    const isText = values === "json" && earlierError.includes(`${NOT_JSON}, which`);
    const responseJson = cellToJson(response, "response", isText);
    const answerJson = answer
      ? cellToJson(answer, "answer", isText)
      : (sharedAnswer?.json ?? (allowNullAnswer ? "null" : undefined));
    if (answerJson === undefined) throw new RowError(`the answer is empty; fill it in, or ${answerAdvice}`);
    return {
      response: responseJson,
      answer: answerJson,
      params: mergeParams(cellAt(layout.params), cellAt(layout.cases)),
      hasOwnAnswer: answer !== undefined,
    };
  };
}

/**
 * Whether shimmy has already accepted the row's text that looks like an error value, which may have come from
 * JSON. If only one cell of a response with credit looks like that, a spreadsheet must have changed it since.
 */
export function wasAcceptedWithErrorText(
  row: Row,
  columns: QuestionLayout,
  earlier: EarlierResults,
): boolean {
  const isError = (index: number | undefined) =>
    index !== undefined && isErrorValue(row.cells[index]?.text ?? "");
  if (!isError(columns.response) && !isError(columns.answer)) return false;
  const mark = earlier.ownMark(row);
  if (typeof mark !== "object") return earlier.error(row) === INTERRUPTED_ERROR;
  return mark.points === 0 || (isError(columns.response) && isError(columns.answer));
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
