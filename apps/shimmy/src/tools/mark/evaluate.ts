// Sends one response to an evaluation function, and turns the reply into an outcome.
import { creditOf, parseRequest } from "@shimmy/protocol/internal";
import { describeKeptFeedback } from "../clients/repeat.ts";
import { describeError, tracebackLines } from "../describe-error.ts";
import type { FunctionClient, LocalReply } from "../local-client.ts";
import { cellFromJson } from "./input/json.ts";
import { splitObject } from "./json-object.ts";
import type { Outcome, RowRequest } from "./marks.ts";
import { roundPoints } from "./points.ts";
import { type Cell, cellOf, quoteStart } from "./table.ts";

export interface EvaluateOptions {
  /** What a correct response earns. */
  readonly points: number;
  /** Without this, an incorrect response earns nothing, whatever its `partial_credit` is. */
  readonly usesCredit: boolean;
  /** Whether to accept a mark whose case failed, as the server does. */
  readonly acceptsFailedCases: boolean;
  /** The further fields of the result that the output has. */
  readonly fields: readonly string[];
}

interface Warning {
  readonly case?: unknown;
  readonly message: string;
}

// The three values are already JSON text.
const bodyOf = ({ response, answer, params }: RowRequest) =>
  Buffer.from(`{"response":${response},"answer":${answer},"params":${params}}`);

/** A failure is returned as the outcome's `error`, and is not thrown. */
export async function evaluate(
  request: RowRequest,
  client: FunctionClient,
  options: EvaluateOptions,
): Promise<Outcome> {
  const reply = await client.send({ command: "eval", body: bodyOf(request) });
  const outcome = toOutcome(request, reply, options);
  const keptFeedback = describeKeptFeedback(reply.repeats);
  const warnings = keptFeedback ? [...(outcome.warnings ?? []), keptFeedback] : outcome.warnings;
  return { ...outcome, warnings, functionVersion: reply.functionVersion };
}

function toOutcome(
  request: RowRequest,
  { body, error }: LocalReply,
  { points, usesCredit, acceptsFailedCases, fields }: EvaluateOptions,
): Outcome {
  if (error) return { request, error: describeError(error) || error.code, traceback: tracebackLines(error) };
  const reply = body.toString();
  const { result } = JSON.parse(reply);
  const isCorrect: boolean = result.is_correct;
  const warnings: Warning[] = (Array.isArray(result.warnings) ? result.warnings : []).filter(
    (warning: Partial<Warning> | null) => typeof warning?.message === "string",
  );

  const earned = creditOf(result);
  const credit = usesCredit ? earned : Number(isCorrect);
  if (credit === undefined) {
    const value = quoteStart(JSON.stringify(result.partial_credit)).slice(1, -1).replaceAll('\\"', '"');
    return { request, error: `the function's partial_credit is ${value}; it must be a number from 0 to 1` };
  }
  const decisive =
    usesCredit && !acceptsFailedCases
      ? findDecisiveWarning(warnings, request, result.matched_case, credit)
      : undefined;
  if (decisive)
    return {
      request,
      error: `case ${decisive.case} failed, and could have changed the credit: ${decisive.message}`,
    };
  return {
    request,
    mark: { points: roundPoints(credit * points), isCorrect, credit },
    feedback: cellOf(result.feedback),
    matchedCase: cellOf(result.matched_case),
    fields: fields.length === 0 ? [] : readFields(reply, fields),
    hasPartialCredit: !isCorrect && (earned ?? 0) > 0,
    warnings: warnings.map(({ case: index, message }) =>
      typeof index === "number" ? `case ${index}: ${message}` : message,
    ),
  };
}

/**
 * The server skips a case that fails, with a warning. Returns the first such warning for which a match would
 * have given another credit.
 */
function findDecisiveWarning(
  warnings: readonly Warning[],
  request: RowRequest,
  matchedCase: unknown,
  credit: number,
): Warning | undefined {
  if (!warnings.some((warning) => typeof warning.case === "number")) return undefined;
  const { cases } = parseRequest("eval", bodyOf(request), undefined, undefined, { allowNullAnswer: true });
  // The mark of a malformed case is unknown.
  const marks = cases.map((entry) =>
    "problem" in entry || entry.mark === "invalid" ? "unknown" : entry.mark === "none" ? 0 : entry.mark,
  );
  const markAt = (index: unknown) => (typeof index === "number" ? marks[index] : undefined);
  // A match gives the greater of its mark and the function's own credit. If the credit came from a later
  // case, the function's own is unknown, and a lower mark could have taken that case's place.
  const isCreditFromCase = markAt(matchedCase) === credit;
  return warnings.find((warning) => {
    const mark = markAt(warning.case);
    return mark === "unknown" || (mark !== undefined && (isCreditFromCase ? mark !== credit : mark > credit));
  });
}

/** Reads the fields from the reply's text, so that their numbers stay as the function wrote them. */
function readFields(reply: string, names: readonly string[]): (Cell | undefined)[] {
  const result = splitObject(splitObject(reply).get("result") ?? "{}");
  return names.map((name) => {
    const json = result.get(name);
    return json === undefined ? undefined : cellFromJson(json);
  });
}
