// A case is an alternative answer with its own feedback. This file prepares the call for each case.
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
  /** If it is a boolean, it replaces `is_correct` when the case matches. */
  readonly mark: boolean | "none" | "invalid";
  /** Whether the function's feedback follows the case's. `params.override_eval_feedback` turns this on. */
  readonly appendsFeedback: boolean;
  /** Whether the case's `params` is not an object. As in the Go shim, the case is then evaluated without it. */
  readonly hasUnusableParams: boolean;
}

/** A malformed case is not evaluated, and its `problem` becomes a warning. */
export type ParsedCase = ValidCase | { readonly problem: string };

/** If `params` is omitted, the payload has the request's own params. */
type BuildPayload = (answer: JsonText, params?: JsonChunks) => JsonChunks;

const CASES_KEY = keyIn("cases");
const CASE_KEYS = keyIn("answer", "feedback", "mark", "params");

/** Returns the elements of `params.cases`. If that is not an array, there are no cases. */
export function findCases(params: JsonText): JsonText[] {
  const cases = readObject(params, CASES_KEY).fields.get("cases");
  return cases ? readArray(cases, MAX_CASES + 1) : [];
}

/** `completeParams` is given if there is a params schema, against which each case's params are validated. */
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
    const changes: FieldMap = caseParams ? allFields(caseParams) : new Map();
    return { entry, changes };
  });
  const changedKeys = new Set(cases.flatMap(({ changes }) => [...changes.keys()]));
  const mergeParams = completeParams ?? paramsMerger(requestParams, changedKeys);

  return cases.map(({ entry, changes }) => {
    const answer = nonNullField(entry, "answer");
    const feedback = nonNullField(entry, "feedback");
    const caseParams = nonNullField(entry, "params");
    if (kindOf(entry.text) !== "object") return { problem: "Case is not an object" };
    if (!answer) return { problem: "Missing answer field" };
    const mark = parseMark(entry);
    if (!feedback && typeof mark !== "boolean") return { problem: "Missing feedback field" };
    const merged = changes.size > 0 ? mergeParams(changes) : { params: undefined };
    if ("errors" in merged) return { problem: `Invalid params field: ${describeFieldErrors(merged.errors)}` };
    return {
      payload: buildPayload(answer, merged.params),
      feedback: feedback ?? json.from(""),
      mark,
      appendsFeedback: parseScalar(changes.get("override_eval_feedback")) === true,
      hasUnusableParams: caseParams !== undefined && kindOf(caseParams) !== "object",
    };
  });
}

/** Merges without validating. The request's params may be large, so they are scanned at most once. */
function paramsMerger(requestParams: JsonText, changedKeys: ReadonlySet<string>): CompleteParams {
  let base: JsonObject | undefined;
  return (changes) => {
    base ??= readObject(requestParams, (key) => changedKeys.has(key));
    return { params: setFields(base, changes) };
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
