// How shimmy's results read in µEd's terms. Values are passed on as the function wrote them.
import type { Method } from "../commands.ts";
import { commaSeparated, json } from "../json/compose.ts";
import { kindOf, membersBesides, only, present, readObject, scalarOf } from "../json/outline.ts";
import { decode, type JsonPieces, type JsonText, whole } from "../json/text.ts";

const NULL = json.from(null);
const TRANSLATED = ["is_correct", "feedback", "response_latex", "response_simplified", "matched_case"];
/** A result's own member must not stand in for one of these: the mark comes from `is_correct` alone. */
const WRITTEN = ["awardedPoints", "message", "responseLatex", "responseSimplified", "matchedCase"];

/** The body that answers `/evaluate` or `/chat`. */
export function muedResult(method: Method, result: JsonPieces): JsonPieces {
  if (method === "preview") return json`[{"preSubmissionFeedback":${result}}]`;
  const text = whole(result);
  if (method === "eval") return json`[{${feedbackOf(text)}}]`;
  const chat = readObject(text, only("output", "metadata"));
  const metadata = present(chat, "metadata");
  return json`{"output":${present(chat, "output") ?? NULL}${metadata ? json`,"metadata":${metadata}` : []}}`;
}

function feedbackOf(text: JsonText): JsonPieces {
  const result = readObject(text, only(...TRANSLATED));
  const [feedback, matched] = [present(result, "feedback"), present(result, "matched_case")];
  const message = !feedback ? NULL : kindOf(feedback) === "string" ? feedback : json.from(decode(feedback));
  return commaSeparated([
    json`"awardedPoints":${scalarOf(present(result, "is_correct")) === true ? 1 : 0},"message":${message}`,
    json`"responseLatex":${present(result, "response_latex") ?? NULL}`,
    json`"responseSimplified":${present(result, "response_simplified") ?? NULL}`,
    matched ? json`"matchedCase":${matched}` : [],
    ...membersBesides(text, [...TRANSLATED, ...WRITTEN]).map((run) => [run]),
  ]);
}
