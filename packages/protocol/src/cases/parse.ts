// A case is an element of `params.cases`: an alternative answer with its own feedback. If the student's
// response is wrong, the function is called again to compare the response with each case's answer. This file
// validates each case and builds the payload for that call.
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
import type { FieldMap, ParamsCompleter } from "../params/check.ts";
import { MAX_CASES } from "../schemas.ts";

/** A case that can be evaluated. */
export interface ValidCase {
  /** The request's payload, with this case's answer and params. */
  readonly payload: JsonChunks;
  readonly feedback: JsonText;
  /**
   * The credit that a match earns, from 0 to 1. An "invalid" mark adds a warning when the case matches, and
   * "none" means that the case has no mark.
   */
  readonly mark: number | "none" | "invalid";
  /**
   * Whether the function's feedback is appended to the case's feedback. A case turns this on with
   * `override_eval_feedback: true` in its params, although that name suggests replacing.
   */
  readonly appendsFeedback: boolean;
  /**
   * True if the case's `params` field is neither an object nor null. Such a case gets a warning, but is still
   * evaluated with the request's params, for compatibility with the older Go shim that shimmy replaces.
   */
  readonly hasUnusableParams: boolean;
}

/** A malformed case is not evaluated, and its `problem` becomes a warning. */
export type ParsedCase = ValidCase | { readonly problem: string };

/** Builds the payload for one answer. If `params` is omitted, the payload has the request's own params. */
type BuildPayload = (answer: JsonText, params?: JsonChunks) => JsonChunks;

const CASES_KEY = keyIn("cases");
const CASE_KEYS = keyIn("answer", "feedback", "mark", "params");

/** Returns the elements of `params.cases`, or an empty list if that field is missing or is not an array. */
export function findCases(params: JsonText): JsonText[] {
  const cases = readObject(params, CASES_KEY).fields.get("cases");
  // This limit never drops a case, because a request with more than `MAX_CASES` has already been rejected.
  return cases ? readArray(cases, MAX_CASES) : [];
}

/**
 * Parses the elements of `params.cases`. If the function has a params schema, pass `completeParams`, which
 * merges a case's params into the request's params, validates the result and adds the schema's defaults.
 */
export function parseCases(
  texts: JsonText[],
  requestParams: JsonText,
  buildPayload: BuildPayload,
  completeParams?: ParamsCompleter,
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
    if (!feedback && typeof mark !== "number") return { problem: "Missing feedback field" };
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
 * request's params may be large, so they are scanned at most once. That scan locates `overriddenKeys`, which
 * must include every key that any case overrides.
 */
function createParamsMerger(requestParams: JsonText, overriddenKeys: ReadonlySet<string>): ParamsCompleter {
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
  if (mark === true || mark === "1") return 1;
  if (mark === false || mark === "0") return 0;
  return typeof mark === "number" && mark >= 0 && mark <= 1 ? mark : "invalid";
}
