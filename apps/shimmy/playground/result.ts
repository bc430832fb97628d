// Shows shimmy's replies on the playground page: previews, marks, errors and the status of each case. A case
// is an alternative answer with its own feedback.
import { creditOf } from "@shimmy/protocol/internal";
import { caseRows } from "./cases.ts";
import { byId, createElement, showOrHide } from "./dom.ts";
import { renderFeedback, renderMaths } from "./feedback.ts";

interface Result {
  readonly is_correct?: boolean;
  readonly partial_credit?: unknown;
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
  /** The tracebacks of the request's failed calls, or its invalid result. */
  readonly details?: string;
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
  const show = (...nodes: (Node | string)[]) => byId("preview").replaceChildren(...nodes);
  showOrHide("preview-details", reply.details);
  if (reply.error) show(createElement("span", "hint", describePreviewError(reply)));
  else if (typeof latex === "string" && latex) show(renderMaths(latex));
  // A handler with no preview function echoes the response, which may be code.
  else if (typeof preview === "string" && preview === JSON.parse(reply.request ?? "{}").response)
    show(createElement("code", "", preview));
  else show(...renderFeedback(feedback ?? preview));
}

function warningsOf({ result }: Reply): { case?: number; message?: string }[] {
  // The function can add warnings of any type. `Object` makes it safe to read their fields.
  return Array.isArray(result?.warnings) ? result.warnings.map(Object) : [];
}

function renderCredit(result: Result | undefined): HTMLElement[] {
  if (!result || result.is_correct) return [];
  const credit = creditOf(result);
  if (credit === 0) return [];
  if (credit !== undefined) return [createElement("p", "credit", `Partial credit: ${credit}`)];
  const value = JSON.stringify(result.partial_credit);
  return [createElement("p", "credit bad", `Warning: partial_credit is ${value}, not a number from 0 to 1.`)];
}

export function showResult(reply: Reply): void {
  const { result, error, text, timing } = reply;
  // The Server-Timing header looks like `queue;dur=0.1, function;dur=2.5`.
  const [queueMs, functionMs] = timing?.match(/[\d.]+/g) ?? [];
  const matchedIndex = result?.matched_case;
  const mark = error ? "No mark" : result?.is_correct ? "Correct" : "Incorrect";
  byId("result").replaceChildren(
    createElement("p", `mark ${result?.is_correct ? "good" : "bad"}`, mark),
    ...renderCredit(result),
    createElement(
      "p",
      "feedback",
      ...(error ? [describeError(reply)] : renderFeedback(result?.feedback ?? "")),
    ),
    ...(matchedIndex === undefined ? [] : [createElement("p", "", `Case ${matchedIndex} matched.`)]),
    ...warningsOf(reply).map((warning) =>
      createElement(
        "p",
        "bad",
        `Warning${Number.isInteger(warning.case) ? ` for case ${warning.case}` : ""}: ${warning.message ?? JSON.stringify(warning)}`,
      ),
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
  showOrHide("error-details", reply.details);
}

/** Shows what happened to each case. Without a reply, the statuses are cleared. */
export function showCaseStatuses(reply: Reply | undefined): void {
  const warnings = warningsOf(reply ?? {});
  for (const [index, row] of caseRows().entries()) {
    // shimmy adds a warning with a case's index if that case could not be evaluated.
    const hasWarning = warnings.some((warning) => warning.case === index);
    row.querySelector("output")?.replaceChildren(reply ? renderCaseStatus(reply, index, hasWarning) : "");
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
