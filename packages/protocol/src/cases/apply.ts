import { kindOf, nonNullField, parseScalar } from "../json/read.ts";
import { concat, decode, type JsonChunks, type JsonText } from "../json/text.ts";
import { joinWithCommas, json, setFields, stripDelimiters } from "../json/write.ts";
import type { ParsedResult } from "../reply.ts";
import type { ParsedRequest } from "../request.ts";
import type { CaseWarning } from "../sdk/schemas.ts";
import { gradeAfterMatch } from "./grade.ts";
import { type Evaluate, findMatchingCase, isCorrect } from "./search.ts";

const INVALID_MARK_WARNING = "Invalid mark field: use 1 or 0, or a number between them";

/** Options for applying a request's cases, which are the alternative answers in `params.cases`. */
export interface CaseOptions {
  /** How many cases may be evaluated at once. The default is 1. The result is the same at any concurrency. */
  readonly concurrency?: number;
  /**
   * If the matching case's params set `override_eval_feedback`, the function's feedback is appended to the
   * case's feedback, despite that param's name. This option chooses which call to the function supplies the
   * appended text: the call with the request's answer (`original`, the default), or the call with the case's
   * answer (`matched`).
   */
  readonly appendedFeedback?: "original" | "matched";
  /** After this signal aborts, no more cases start, and `evaluateWithCases` rejects with the abort reason. */
  readonly signal?: AbortSignal;
}

/** What an evaluation came to, so that a caller need not parse the result again. */
export interface Mark {
  readonly isCorrect: boolean;
  readonly matchedCase: number | undefined;
  /** The warnings that were added to the result for its cases. */
  readonly warnings: readonly CaseWarning[];
  /** The fields of the result that shimmy reads, as JSON text. */
  readonly fields: ParsedResult["fields"];
}

/**
 * Evaluates a request, and resolves to the final result. If the student's response is wrong, applies the
 * first case that the response matches. A case is one of the teacher's alternative answers in `params.cases`.
 * Each case has its own feedback, and may have a mark that makes the result correct or raises its
 * `partial_credit`.
 *
 * @example
 * const result = await evaluateWithCases(request, async (...args) =>
 *   parseReply("eval", await session.call("eval", ...args)),
 * );
 */
export async function evaluateWithCases(
  request: ParsedRequest,
  evaluate: Evaluate,
  { concurrency = 1, appendedFeedback = "original", signal }: CaseOptions = {},
  onMark?: (mark: Mark) => void,
): Promise<JsonChunks> {
  const originalResult = await evaluate(request.payload);
  if (request.cases.length === 0 || isCorrect(originalResult)) {
    if (request.command === "eval") onMark?.(markOf(originalResult.fields, []));
    return [originalResult.text];
  }

  const evaluateUnlessAborted: Evaluate = (...args) => {
    signal?.throwIfAborted();
    return evaluate(...args);
  };
  const { match, warnings } = await findMatchingCase(
    request.cases,
    originalResult,
    evaluateUnlessAborted,
    // The concurrency must be at least 1. `Math.max` is not used, because it would let NaN through.
    concurrency > 1 ? concurrency : 1,
  );
  signal?.throwIfAborted();

  const changes = new Map<string, JsonText>();
  if (match) {
    const { feedback, appendsFeedback, mark } = match.entry;
    const sourceResult = appendedFeedback === "matched" ? match.result : originalResult;
    const functionFeedback = nonNullField(sourceResult, "feedback");
    changes.set("feedback", appendsFeedback ? joinFeedback(feedback, functionFeedback) : feedback);
    changes.set("matched_case", json.from(match.index));
    const { isCorrect, credit } = gradeAfterMatch(originalResult, match.entry);
    if (isCorrect) changes.set("is_correct", json.from(true));
    else if (credit !== gradeAfterMatch(originalResult).credit)
      changes.set("partial_credit", json.from(credit));
    if (mark === "invalid") warnings.push({ case: match.index, message: INVALID_MARK_WARNING });
  }
  if (warnings.length > 0) changes.set("warnings", addWarnings(originalResult, warnings));
  onMark?.(markOf(new Map([...originalResult.fields, ...changes]), warnings));
  return setFields(originalResult, changes);
}

function markOf(fields: ParsedResult["fields"], warnings: Mark["warnings"]): Mark {
  // A function may set its own `matched_case`, of any type.
  const matchedCase = fields.get("matched_case");
  return {
    isCorrect: parseScalar(fields.get("is_correct")) === true,
    matchedCase: matchedCase && kindOf(matchedCase) === "number" ? Number(decode(matchedCase)) : undefined,
    warnings,
    fields,
  };
}

/**
 * Joins two feedback values into one string, separated by `<br />`. A value that is not a string contributes
 * its JSON text. If `appended` is missing or empty, `caseFeedback` is returned unchanged.
 */
function joinFeedback(caseFeedback: JsonText, appended: JsonText | undefined): JsonText {
  const isEmpty = (text: JsonText) => kindOf(text) === "string" && text.length === '""'.length;
  const unquoted = (text: JsonText) =>
    stripDelimiters([kindOf(text) === "string" ? text : json.from(decode(text))]);
  if (!appended || isEmpty(appended)) return caseFeedback;
  if (isEmpty(caseFeedback)) return concat(json`"${unquoted(appended)}"`);
  return concat(json`"${unquoted(caseFeedback)}<br />${unquoted(appended)}"`);
}

/**
 * Returns one array with the function's own warnings, followed by the warnings about cases. If the function's
 * `warnings` is not an array, that value becomes the first element.
 */
function addWarnings(result: ParsedResult, warnings: CaseWarning[]): JsonText {
  const existing = nonNullField(result, "warnings") ?? json.from([]);
  const existingItems = kindOf(existing) === "array" ? stripDelimiters([existing]) : [existing];
  return concat(json`[${joinWithCommas([existingItems, stripDelimiters([json.from(warnings)])])}]`);
}
