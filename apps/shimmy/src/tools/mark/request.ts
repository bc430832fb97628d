import { describeInvalidValue } from "../../settings/parse-option.ts";
import { UsageError } from "../../usage-error.ts";
import type { Layout } from "./columns.ts";
import { DAMAGE, earlierDamageError } from "./damage.ts";
import { joinObject, splitObject } from "./json-object.ts";
import type { MarkArgs } from "./options.ts";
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
    if (cell.problem) throw new RowError(`the ${role} ${cell.problem}`);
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

  function mergeParams({ text }: Cell): string {
    try {
      return joinObject(new Map([...sharedParams, ...splitObject(text)]));
    } catch (cause) {
      throw new RowError(`the params are not a JSON object: ${(cause as Error).message}`, { cause });
    }
  }

  return ({ cells, problem }) => {
    // If the input is the output of an earlier run, its `error` column may say that the row is damaged, for
    // example because a spreadsheet turned `3/4` into a date.
    const earlierError = layout.earlierError === undefined ? undefined : cells[layout.earlierError];
    const reason = problem ?? (earlierError?.text && earlierDamageError(earlierError.text));
    if (reason) throw new RowError(reason);
    const [response, answer, params] = [layout.response, layout.answer, layout.params].map((index) =>
      index === undefined || isEmpty(cells[index]) ? undefined : cells[index],
    );
    // If several files were concatenated, their headers appear as rows.
    if (response?.text === layout.responseName && answer?.text === layout.answerName)
      throw new RowError("the row repeats the header");
    // The quiz export of Moodle, a learning platform, shows a missing response as a dash.
    if (!response || (layout.isMoodle && response.text === "-")) throw new RowError(EMPTY_RESPONSE_ERROR);
    if (response.isCalculated) throw new RowError(`the response ${DAMAGE.calculated}`);
    if (isSpreadsheetErrorText(response, answer?.text ?? args.answer))
      throw new RowError(`the response ${DAMAGE.errorValue}`);
    const responseJson = toJson(response, "response");
    const answerJson = answer
      ? toJson(answer, "answer")
      : (sharedAnswerJson ?? (allowNullAnswer ? "null" : undefined));
    if (answerJson === undefined) throw new RowError("the answer is empty; fill it in, or give --answer");
    return {
      response: responseJson,
      answer: answerJson,
      params: params ? mergeParams(params) : sharedParamsJson,
    };
  };
}

/**
 * Whether the response is a spreadsheet error such as `#NAME?`, which a CSV file stores as ordinary text. If
 * the answer looks like an error too, the question is about such errors, so the response is taken as real.
 */
function isSpreadsheetErrorText({ text, json }: Cell, answer = ""): boolean {
  return json === undefined && /^(#NAME\?|#VALUE!|#REF!|Err:\d+)$/.test(text) && !/^(#|Err:)/.test(answer);
}

function parseFlag<T>(flag: string, text: string, expected: string, parse: (text: string) => T): T {
  try {
    return parse(text);
  } catch (cause) {
    throw new UsageError(describeInvalidValue(flag, text, expected), { cause });
  }
}
