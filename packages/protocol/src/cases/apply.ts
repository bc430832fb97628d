import { commaSeparated, contentOf, json, overlay } from "../json/compose.ts";
import { kindOf, present } from "../json/outline.ts";
import { decode, type JsonPieces, type JsonText, join } from "../json/text.ts";
import type { ParsedResult } from "../reply.ts";
import type { ParsedRequest } from "../request.ts";
import { type Evaluate, isCorrect, searchCases, type Warning } from "./search.ts";

export interface CaseOptions {
  /** How many cases may run at once. The result does not depend on it. */
  readonly concurrency?: number;
  /** Whose feedback `override_eval_feedback` appends: the first evaluation's, or the matching case's own. */
  readonly appendedFeedback?: "original" | "matched";
  /** The request's own signal. Once it aborts, the request fails instead of going on without a case. */
  readonly signal?: AbortSignal;
}

/** Evaluates a request and, if the response is wrong, applies the teacher's cases. Returns the result. */
export async function evaluateWithCases(
  request: ParsedRequest,
  evaluate: Evaluate,
  { concurrency = 1, appendedFeedback = "original", signal }: CaseOptions = {},
): Promise<JsonPieces> {
  const first = await evaluate(request.payload);
  if (request.cases.length === 0 || isCorrect(first)) return [first.text];

  const whileWanted: Evaluate = (payload, unneeded) => {
    signal?.throwIfAborted();
    return evaluate(payload, unneeded);
  };
  const { match, warnings } = await searchCases(
    request.cases,
    whileWanted,
    concurrency > 1 ? concurrency : 1,
  );
  signal?.throwIfAborted();

  const changes = new Map<string, JsonText>();
  if (match) {
    const { feedback, appendsFeedback, mark } = match.entry;
    const appended = present(appendedFeedback === "matched" ? match.result : first, "feedback");
    changes.set("feedback", appendsFeedback ? appendFeedback(feedback, appended) : feedback);
    changes.set("matched_case", json.from(match.index));
    if (typeof mark === "boolean") changes.set("is_correct", json.from(mark));
    if (mark === "invalid") warnings.push({ case: match.index, message: "Invalid mark field: use 1 or 0" });
  }
  if (warnings.length > 0) changes.set("warnings", addWarnings(first, warnings));
  return overlay(first, changes);
}

function appendFeedback(own: JsonText, appended: JsonText | undefined): JsonText {
  const isEmpty = (text: JsonText) => kindOf(text) === "string" && text.length === 2;
  const asText = (text: JsonText) => contentOf([kindOf(text) === "string" ? text : json.from(decode(text))]);
  if (!appended || isEmpty(appended)) return own;
  return join(isEmpty(own) ? json`"${asText(appended)}"` : json`"${asText(own)}<br />${asText(appended)}"`);
}

function addWarnings(result: ParsedResult, warnings: Warning[]): JsonText {
  const given = present(result, "warnings");
  const kept = !given ? [] : kindOf(given) === "array" ? contentOf([given]) : [given];
  return join(json`[${commaSeparated([kept, contentOf([json.from(warnings)])])}]`);
}
