import { kindOf, nonNullField } from "../json/read.ts";
import { concat, decode, type JsonChunks, type JsonText } from "../json/text.ts";
import { joinWithCommas, json, setFields, stripDelimiters } from "../json/write.ts";
import type { ParsedResult } from "../reply.ts";
import type { ParsedRequest } from "../request.ts";
import type { CaseWarning } from "../sdk/schemas.ts";
import { type Evaluate, findMatchingCase, isCorrect } from "./search.ts";

/** Options for applying a request's cases. */
export interface CaseOptions {
  /** How many cases may be evaluated at once. The default is 1. The result does not depend on it. */
  readonly concurrency?: number;
  /**
   * Which feedback a case with `override_eval_feedback` appends to its own: that of the first evaluation
   * (`original`, the default), or that of the evaluation against the case's answer (`matched`).
   */
  readonly appendedFeedback?: "original" | "matched";
  /** Once it aborts, no more cases start, and the promise rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/**
 * Evaluates a request and, if the response is wrong, applies the first of the teacher's cases that it
 * matches. A case is an alternative answer in `params.cases`, with its own feedback and optionally a mark.
 * Resolves to the final result.
 *
 * @example
 * const result = await evaluateWithCases(request, async (payload, cancelSignal) =>
 *   parseReply("eval", await session.call("eval", payload, cancelSignal)),
 * );
 */
export async function evaluateWithCases(
  request: ParsedRequest,
  evaluate: Evaluate,
  { concurrency = 1, appendedFeedback = "original", signal }: CaseOptions = {},
): Promise<JsonChunks> {
  const first = await evaluate(request.payload);
  if (request.cases.length === 0 || isCorrect(first)) return [first.text];

  const evaluateUnlessAborted: Evaluate = (payload, cancelSignal) => {
    signal?.throwIfAborted();
    return evaluate(payload, cancelSignal);
  };
  const { match, warnings } = await findMatchingCase(
    request.cases,
    evaluateUnlessAborted,
    concurrency > 1 ? concurrency : 1,
  );
  signal?.throwIfAborted();

  const changes = new Map<string, JsonText>();
  if (match) {
    const { feedback, appendsFeedback, mark } = match.entry;
    const appended = nonNullField(appendedFeedback === "matched" ? match.result : first, "feedback");
    changes.set("feedback", appendsFeedback ? appendFeedback(feedback, appended) : feedback);
    changes.set("matched_case", json.from(match.index));
    if (typeof mark === "boolean") changes.set("is_correct", json.from(mark));
    if (mark === "invalid") warnings.push({ case: match.index, message: "Invalid mark field: use 1 or 0" });
  }
  if (warnings.length > 0) changes.set("warnings", addWarnings(first, warnings));
  return setFields(first, changes);
}

/** Joins two feedback values as one string. A value that is not a string contributes its JSON text. */
function appendFeedback(caseFeedback: JsonText, appended: JsonText | undefined): JsonText {
  const isEmpty = (text: JsonText) => kindOf(text) === "string" && text.length === '""'.length;
  const unquoted = (text: JsonText) =>
    stripDelimiters([kindOf(text) === "string" ? text : json.from(decode(text))]);
  if (!appended || isEmpty(appended)) return caseFeedback;
  if (isEmpty(caseFeedback)) return concat(json`"${unquoted(appended)}"`);
  return concat(json`"${unquoted(caseFeedback)}<br />${unquoted(appended)}"`);
}

/** Returns an array of the function's own warnings, which need not be an array, followed by the cases'. */
function addWarnings(result: ParsedResult, warnings: CaseWarning[]): JsonText {
  const existing = nonNullField(result, "warnings") ?? json.from([]);
  const existingItems = kindOf(existing) === "array" ? stripDelimiters([existing]) : [existing];
  return concat(json`[${joinWithCommas([existingItems, stripDelimiters([json.from(warnings)])])}]`);
}
