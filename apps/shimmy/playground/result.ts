import { byId, element, feedbackOf, maths } from "./dom.ts";
import { caseRows } from "./request.ts";

interface Result {
  readonly is_correct?: boolean;
  readonly feedback?: unknown;
  readonly matched_case?: number;
  readonly warnings?: unknown;
  readonly preview?: unknown;
}

export interface Answer {
  readonly result?: Result;
  readonly error?: {
    message: string;
    code?: string;
    fields?: Record<string, string[]>;
    error_thrown?: { code?: number };
  };
  readonly text?: string;
  readonly timing?: string | null;
}

function problemOf({ error }: Answer): string {
  const faults = Object.entries(error?.fields ?? {}).map(
    ([name, messages]) => `${name} ${messages.join(", ")}`,
  );
  return [error?.message, ...faults].join("\n");
}

export function showPreview(answer: Answer): void {
  const { preview } = answer.result ?? {};
  const { latex, feedback } = Object(preview);
  const lacksPreview = answer.error?.error_thrown?.code === -32601;
  if (answer.error)
    byId("preview").replaceChildren(
      element("span", "hint", lacksPreview ? "This function has no preview." : problemOf(answer)),
    );
  else
    byId("preview").replaceChildren(
      ...(typeof latex === "string" && latex ? [maths(latex)] : feedbackOf(feedback ?? preview)),
    );
}

export function showResult(answer: Answer): void {
  const { result, error, text, timing } = answer;
  const [queue, run] = timing?.match(/[\d.]+/g) ?? [];
  const warnings: { case?: number; message?: string }[] = Array.isArray(result?.warnings)
    ? result.warnings.map(Object)
    : [];
  const matched = result?.matched_case;
  const mark = error ? "No mark" : result?.is_correct ? "Correct" : "Incorrect";
  byId("result").replaceChildren(
    element("p", `mark ${result?.is_correct ? "good" : "bad"}`, mark),
    element("p", "feedback", ...(error ? [problemOf(answer)] : feedbackOf(result?.feedback ?? ""))),
    ...(matched === undefined ? [] : [element("p", "", `Case ${matched} matched.`)]),
    ...warnings.map((warning) =>
      element("p", "bad", `Warning: ${warning.message ?? JSON.stringify(warning)}`),
    ),
    ...(run
      ? [element("p", "hint", `${run} ms in the function, after ${queue} ms waiting for a worker`)]
      : []),
    ...(text
      ? [element("details", "", element("summary", "", "The whole response"), element("pre", "", text))]
      : []),
  );

  // Cases run in order until one matches, and only for a wrong response.
  const tried =
    error || (result?.is_correct && matched === undefined) ? -1 : (matched ?? Number.POSITIVE_INFINITY);
  for (const [index, row] of caseRows().entries()) {
    const failed = warnings.some((warning) => warning.case === index);
    const [className, state] =
      index === matched
        ? ["good", "matched"]
        : failed
          ? ["bad", "failed"]
          : index < tried
            ? ["", "ran, and did not match"]
            : ["hint", "did not run"];
    row.querySelector("output")?.replaceChildren(element("span", className, state));
  }
}
