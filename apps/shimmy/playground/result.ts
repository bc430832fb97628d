// Shows shimmy's replies on the playground page: previews, marks, errors and the status of each case. A case
// is an alternative answer with its own feedback.
import { byId, createElement, renderFeedback, renderMaths } from "./dom.ts";
import { caseRows } from "./request.ts";

interface Result {
  readonly is_correct?: boolean;
  readonly feedback?: unknown;
  readonly matched_case?: number;
  readonly warnings?: unknown;
  readonly preview?: unknown;
}

/** shimmy's parsed reply (`result` or `error`), with details of the HTTP exchange. */
export interface Reply {
  readonly result?: Result;
  readonly error?: {
    message: string;
    code?: string;
    /** The validation messages for each invalid field. */
    fields?: Record<string, string[]>;
    /** The error that the evaluation function reported. */
    error_thrown?: { code?: number };
  };
  /** The body of the request that was sent. */
  readonly request?: string;
  /** The body of the reply, before parsing. */
  readonly text?: string;
  /** The reply's Server-Timing header. */
  readonly timing?: string | null;
}

const JSON_RPC_METHOD_NOT_FOUND = -32601;

function describeError({ error }: Reply): string {
  const isInvalidResult = error?.code === "INVALID_RESULT" && error.fields;
  // "(root)" is the field name that shimmy uses for the result as a whole.
  const fieldErrors = Object.entries(error?.fields ?? {}).map(([name, messages]) =>
    isInvalidResult && name === "(root)"
      ? "It must be an object (in Python, a dict)."
      : `${name} ${messages.join(", ")}`,
  );
  return [isInvalidResult ? "The function's result is invalid." : error?.message, ...fieldErrors].join("\n");
}

function describePreviewError(reply: Reply): string {
  if (reply.error?.code === "UNAVAILABLE") return "There is no preview, because the function is not running.";
  const lacksPreview = reply.error?.error_thrown?.code === JSON_RPC_METHOD_NOT_FOUND;
  return lacksPreview ? "This function has no preview." : describeError(reply);
}

export function showPreview(reply: Reply): void {
  const { preview } = reply.result ?? {};
  // A preview can be any JSON value. `Object` makes null and undefined safe to destructure.
  const { latex, feedback } = Object(preview);
  if (reply.error)
    byId("preview").replaceChildren(createElement("span", "hint", describePreviewError(reply)));
  else
    byId("preview").replaceChildren(
      ...(typeof latex === "string" && latex ? [renderMaths(latex)] : renderFeedback(feedback ?? preview)),
    );
}

export function showResult(reply: Reply): void {
  const { result, error, text, timing } = reply;
  // The Server-Timing header looks like `queue;dur=0.1, function;dur=2.5`.
  const [queueMs, functionMs] = timing?.match(/[\d.]+/g) ?? [];
  // The function can add warnings of any type. `Object` makes it safe to read their fields.
  const warnings: { case?: number; message?: string }[] = Array.isArray(result?.warnings)
    ? result.warnings.map(Object)
    : [];
  const matchedIndex = result?.matched_case;
  const mark = error ? "No mark" : result?.is_correct ? "Correct" : "Incorrect";
  byId("result").replaceChildren(
    createElement("p", `mark ${result?.is_correct ? "good" : "bad"}`, mark),
    createElement(
      "p",
      "feedback",
      ...(error ? [describeError(reply)] : renderFeedback(result?.feedback ?? "")),
    ),
    ...(matchedIndex === undefined ? [] : [createElement("p", "", `Case ${matchedIndex} matched.`)]),
    ...warnings.map((warning) =>
      createElement("p", "bad", `Warning: ${warning.message ?? JSON.stringify(warning)}`),
    ),
    ...(functionMs && error?.code !== "UNAVAILABLE"
      ? [
          createElement(
            "p",
            "hint",
            `${functionMs} ms in the function, after ${queueMs} ms waiting for a worker`,
          ),
        ]
      : []),
    ...(text
      ? [
          createElement(
            "details",
            "",
            createElement("summary", "", "The full reply, as JSON"),
            createElement("pre", "", text),
          ),
        ]
      : []),
  );

  for (const [index, row] of caseRows().entries()) {
    // shimmy adds a warning with a case's index if that case could not be evaluated.
    const hasWarning = warnings.some((warning) => warning.case === index);
    row.querySelector("output")?.replaceChildren(renderCaseStatus(reply, index, hasWarning));
  }
}

function renderCaseStatus({ result, error }: Reply, index: number, hasWarning: boolean): HTMLElement {
  const matchedIndex = result?.matched_case;
  if (index === matchedIndex) return createElement("span", "good", "matched");
  if (hasWarning) return createElement("span", "bad", "could not be evaluated");
  // Cases run only if the response is incorrect. They run in order, until one matches.
  const hasRun = !error && (matchedIndex === undefined ? !result?.is_correct : index < matchedIndex);
  return hasRun
    ? createElement("span", "", "ran, and did not match")
    : createElement("span", "hint", "did not run");
}
