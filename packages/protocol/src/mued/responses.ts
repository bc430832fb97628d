// Converts an evaluation function's results to the response bodies of µEd, an HTTP API for educational
// services. Values are copied as JSON text, so numbers keep their exact digits. `hasLfExtension` means that
// the request had the Lambda Feedback platform's `vendorExtensions["x-lf"]`. An `/evaluate` response then has
// that field too.
import type { Method } from "../commands.ts";
import { fieldAt, fieldsExcept, keyIn, kindOf, nonNullField, parseScalar, readObject } from "../json/read.ts";
import { concatIfNeeded, decode, type JsonChunks, type JsonText } from "../json/text.ts";
import { buildObject, joinWithCommas, json, mergeObjects, stripDelimiters } from "../json/write.ts";
import type { ParsedRequest } from "../request.ts";
import { withExtension } from "./lambda-feedback.ts";

const NULL = json.from(null);
/** The fields of an `eval` result that have different names in µEd. */
const CONVERTED_KEYS = ["is_correct", "feedback", "response_latex", "response_simplified", "matched_case"];
/**
 * The µEd names of `CONVERTED_KEYS`, in the same order. A result's own fields with these names are dropped.
 * Otherwise a function's `awardedPoints`, for example, would override the value derived from `is_correct`.
 */
const RESERVED_KEYS = ["awardedPoints", "message", "responseLatex", "responseSimplified", "matchedCase"];

/**
 * Converts a validated result to the body of a successful `/evaluate` or `/chat` response.
 *
 * @example
 * muedResult("eval", json`{"is_correct":true}`); // [{"awardedPoints":1,"message":null,…}]
 */
export function muedResult(
  method: Method,
  result: JsonChunks,
  { hasLfExtension = false }: Pick<ParsedRequest, "hasLfExtension"> = {},
): JsonChunks {
  const text = concatIfNeeded(result);
  if (method === "preview") return json`[{${previewFields(text, hasLfExtension)}}]`;
  if (method === "eval") return json`[{${feedbackFields(text, hasLfExtension)}}]`;
  const chat = readObject(text, keyIn("output", "metadata"));
  const metadata = nonNullField(chat, "metadata");
  return json`{"output":${nonNullField(chat, "output") ?? NULL}${metadata ? json`,"metadata":${metadata}` : []}}`;
}

/**
 * Converts a `preview` result, such as `{"preview":{"latex":"x"}}`, to the fields of a µEd feedback item.
 * The Lambda Feedback platform reads `preSubmissionFeedback.latex`, but other clients read
 * `preSubmissionFeedback.preview.latex`. The preview's fields therefore appear at both levels.
 */
function previewFields(result: JsonText, hasLfExtension: boolean): JsonChunks {
  const preview = fieldAt(result, "preview");
  const preSubmissionFeedback =
    preview && kindOf(preview) === "object" ? mergeObjects(preview, result) : result;
  const fields = buildObject({ preSubmissionFeedback });
  return joinWithCommas([
    stripDelimiters([fields]),
    hasLfExtension ? json`"vendorExtensions":${withExtension(undefined, fields)}` : [],
  ]);
}

/** Converts an `eval` result to the fields of a µEd feedback item. Unknown fields are copied unchanged. */
function feedbackFields(text: JsonText, hasLfExtension: boolean): JsonChunks {
  const result = readObject(text, keyIn(...CONVERTED_KEYS, "vendorExtensions"));
  const feedback = nonNullField(result, "feedback");
  // Feedback that is not a string, such as a list, becomes a string that contains the feedback's JSON text.
  const message = !feedback ? NULL : kindOf(feedback) === "string" ? feedback : json.from(decode(feedback));
  const details = buildObject({
    responseLatex: nonNullField(result, "response_latex") ?? NULL,
    responseSimplified: nonNullField(result, "response_simplified") ?? NULL,
    matchedCase: nonNullField(result, "matched_case"),
  });
  const omittedKeys = [...CONVERTED_KEYS, ...RESERVED_KEYS, ...(hasLfExtension ? ["vendorExtensions"] : [])];
  return joinWithCommas([
    json`"awardedPoints":${parseScalar(nonNullField(result, "is_correct")) === true ? 1 : 0},"message":${message}`,
    stripDelimiters([details]),
    ...fieldsExcept(text, omittedKeys).map((extraFields) => [extraFields]),
    hasLfExtension
      ? json`"vendorExtensions":${withExtension(nonNullField(result, "vendorExtensions"), details)}`
      : [],
  ]);
}
