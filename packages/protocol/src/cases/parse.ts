// A case is an element of `params.cases`: an alternative answer with its own feedback, which is tried when
// the response is wrong. This file validates each case and builds the payload of its call.
import { describeFieldErrors } from "../errors.ts";
import {
  allFields,
  type JsonObject,
  keyIn,
  kindOf,
  nonNullField,
  parseScalar,
  readArray,
  readObject,
} from "../json/read.ts";
import type { JsonChunks, JsonText } from "../json/text.ts";
import { json, setFields } from "../json/write.ts";
import type { CompleteParams, FieldMap } from "../params/check.ts";
import { MAX_CASES } from "../schemas.ts";

/** A case that can be evaluated. */
export interface ValidCase {
  /** The request's payload, with this case's answer and params. */
  readonly payload: JsonChunks;
  readonly feedback: JsonText;
  /** A boolean mark replaces the result's `is_correct` when the case matches. */
  readonly mark: boolean | "none" | "invalid";
  /** Whether the function's feedback follows the case's. `params.override_eval_feedback` turns this on. */
  readonly appendsFeedback: boolean;
  /**
   * True if the case has a `params` that is not an object. The case is then evaluated with the request's
   * params, as it was in the Go shim, the older program that shimmy replaces.
   */
  readonly hasUnusableParams: boolean;
}

/** A malformed case is not evaluated, and its `problem` becomes a warning. */
export type ParsedCase = ValidCase | { readonly problem: string };

/** Builds the payload for one answer. If `params` is omitted, the payload has the request's own params. */
type BuildPayload = (answer: JsonText, params?: JsonChunks) => JsonChunks;

const CASES_KEY = keyIn("cases");
const CASE_KEYS = keyIn("answer", "feedback", "mark", "params");

/** Returns the elements of `params.cases`. If that is not an array, there are no cases. */
export function findCases(params: JsonText): JsonText[] {
  const cases = readObject(params, CASES_KEY).fields.get("cases");
  // This limit never drops a case, because a request with more than `MAX_CASES` has already been rejected.
  return cases ? readArray(cases, MAX_CASES + 1) : [];
}

/**
 * Parses the elements of `params.cases`. If the function has a params schema, pass `completeParams`, which
 * validates each case's params and adds their defaults.
 */
export function parseCases(
  texts: JsonText[],
  requestParams: JsonText,
  buildPayload: BuildPayload,
  completeParams?: CompleteParams,
): ParsedCase[] {
  if (texts.length === 0) return [];
  const cases = texts.map((text) => {
    const entry = readObject(text, CASE_KEYS);
    const caseParams = entry.fields.get("params");
    const overrides: FieldMap = caseParams ? allFields(caseParams) : new Map();
    return { entry, overrides };
  });
  const overriddenKeys = new Set(cases.flatMap(({ overrides }) => [...overrides.keys()]));
  const mergeParams = completeParams ?? createParamsMerger(requestParams, overriddenKeys);

  return cases.map(({ entry, overrides }) => {
    const answer = nonNullField(entry, "answer");
    const feedback = nonNullField(entry, "feedback");
    const caseParams = nonNullField(entry, "params");
    if (kindOf(entry.text) !== "object") return { problem: "Case is not an object" };
    if (!answer) return { problem: "Missing answer field" };
    const mark = parseMark(entry);
    if (!feedback && typeof mark !== "boolean") return { problem: "Missing feedback field" };
    const merged = overrides.size > 0 ? mergeParams(overrides) : { params: undefined };
    if ("errors" in merged) return { problem: `Invalid params field: ${describeFieldErrors(merged.errors)}` };
    return {
      payload: buildPayload(answer, merged.params),
      feedback: feedback ?? json.from(""),
      mark,
      appendsFeedback: parseScalar(overrides.get("override_eval_feedback")) === true,
      hasUnusableParams: caseParams !== undefined && kindOf(caseParams) !== "object",
    };
  });
}

/**
 * Returns a function that merges a case's params into the request's params, without validating them. The
 * request's params may be large, so they are scanned at most once.
 */
function createParamsMerger(requestParams: JsonText, overriddenKeys: ReadonlySet<string>): CompleteParams {
  let base: JsonObject | undefined;
  return (overrides) => {
    base ??= readObject(requestParams, (key) => overriddenKeys.has(key));
    return { params: setFields(base, overrides) };
  };
}

function parseMark(entry: JsonObject): ValidCase["mark"] {
  const text = nonNullField(entry, "mark");
  if (!text) return "none";
  const mark = parseScalar(text);
  if (mark === 1 || mark === true || mark === "1") return true;
  if (mark === 0 || mark === false || mark === "0") return false;
  return "invalid";
}
