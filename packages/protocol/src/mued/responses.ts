// Converts shimmy's results to µEd's responses. Values are passed on as the function wrote them.
import type { Method } from "../commands.ts";
import { commaSeparated, contentOf, json, mergeObjects, objectOf } from "../json/compose.ts";
import { fieldAt, kindOf, membersBesides, only, present, readObject, scalarOf } from "../json/outline.ts";
import { decode, type JsonPieces, type JsonText, whole } from "../json/text.ts";
import type { ParsedRequest } from "../request.ts";
import { withExtension } from "./lambda-feedback.ts";

const NULL = json.from(null);
const TRANSLATED = ["is_correct", "feedback", "response_latex", "response_simplified", "matched_case"];
/** A result's own field must not stand in for one of these: the mark comes from `is_correct` alone. */
const WRITTEN = ["awardedPoints", "message", "responseLatex", "responseSimplified", "matchedCase"];

/** The body that answers `/evaluate` or `/chat`. */
export function muedResult(
  method: Method,
  result: JsonPieces,
  { hasLfExtension = false }: Pick<ParsedRequest, "hasLfExtension"> = {},
): JsonPieces {
  const text = whole(result);
  if (method === "preview") return json`[{${previewOf(text, hasLfExtension)}}]`;
  if (method === "eval") return json`[{${feedbackOf(text, hasLfExtension)}}]`;
  const chat = readObject(text, only("output", "metadata"));
  const metadata = present(chat, "metadata");
  return json`{"output":${present(chat, "output") ?? NULL}${metadata ? json`,"metadata":${metadata}` : []}}`;
}

/** The platform reads the preview's fields, such as `latex`. Other clients read the result's, such as `preview`. */
function previewOf(result: JsonText, hasLfExtension: boolean): JsonPieces {
  const preview = fieldAt(result, "preview");
  const preSubmissionFeedback =
    preview && kindOf(preview) === "object" ? mergeObjects(preview, result) : result;
  const fields = objectOf({ preSubmissionFeedback });
  return commaSeparated([
    contentOf([fields]),
    hasLfExtension ? json`"vendorExtensions":${withExtension(undefined, fields)}` : [],
  ]);
}

function feedbackOf(text: JsonText, hasLfExtension: boolean): JsonPieces {
  const result = readObject(text, only(...TRANSLATED, "vendorExtensions"));
  const feedback = present(result, "feedback");
  const message = !feedback ? NULL : kindOf(feedback) === "string" ? feedback : json.from(decode(feedback));
  const details = objectOf({
    responseLatex: present(result, "response_latex") ?? NULL,
    responseSimplified: present(result, "response_simplified") ?? NULL,
    matchedCase: present(result, "matched_case"),
  });
  const replaced = [...TRANSLATED, ...WRITTEN, ...(hasLfExtension ? ["vendorExtensions"] : [])];
  return commaSeparated([
    json`"awardedPoints":${scalarOf(present(result, "is_correct")) === true ? 1 : 0},"message":${message}`,
    contentOf([details]),
    ...membersBesides(text, replaced).map((run) => [run]),
    hasLfExtension
      ? json`"vendorExtensions":${withExtension(present(result, "vendorExtensions"), details)}`
      : [],
  ]);
}
