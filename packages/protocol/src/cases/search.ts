// Searches a request's cases, which are the teacher's alternative answers, for one that the response matches.
import { type ErrorCode, ShimmyError } from "../errors.ts";
import { parseScalar } from "../json/read.ts";
import type { JsonChunks } from "../json/text.ts";
import type { ParsedResult } from "../reply.ts";
import type { CaseWarning } from "../sdk/schemas.ts";
import type { CallOptions } from "../session.ts";
import { gradeAfterMatch } from "./grade.ts";
import type { ParsedCase, ValidCase } from "./parse.ts";

/**
 * Calls the function's `eval`. `cancelSignal` aborts if an earlier case makes the call unnecessary. `options`
 * are for `Session.call`.
 */
export type Evaluate = (
  payload: JsonChunks,
  cancelSignal?: AbortSignal,
  options?: CallOptions,
) => Promise<ParsedResult>;

interface Match {
  readonly index: number;
  readonly entry: ValidCase;
  readonly result: ParsedResult;
}

/**
 * A case for which shimmy cannot tell whether the response matches. For example, the call timed out, the
 * worker was killed, or the worker exceeded a resource limit.
 */
interface InconclusiveCase {
  readonly entry: ValidCase;
  readonly error: ShimmyError;
}

type CaseOutcome =
  | { readonly kind: "no-match" }
  | { readonly kind: "match"; readonly match: Match }
  | { readonly kind: "warning"; readonly message: string; readonly inconclusive?: InconclusiveCase }
  | { readonly kind: "fatal"; readonly error: unknown };

const UNUSABLE_PARAMS_WARNING = "Invalid params field: it is not an object, and was ignored";

/**
 * A case that fails with one of these codes is normally skipped with a warning. `tryCase` and `finish`
 * describe the exceptions. Any other error, such as `OVERLOADED`, fails the whole request, because skipping
 * the case would let the server's load change a mark.
 */
const SKIPPABLE_ERROR_CODES = new Set<ErrorCode>([
  "INVALID_SUBMISSION",
  "FUNCTION_ERROR",
  "FUNCTION_CRASHED",
  "INVALID_RESULT",
  "TIMEOUT",
]);

export function isCorrect(result: ParsedResult): boolean {
  return parseScalar(result.fields.get("is_correct")) === true;
}

/**
 * Finds the first case that the response matches. Up to `concurrency` cases run at once, but their outcomes
 * are handled in order. If a match on an inconclusive case would have changed the mark or the credit of
 * `originalResult`, throws that case's error.
 */
export async function findMatchingCase(
  cases: readonly ParsedCase[],
  originalResult: ParsedResult,
  evaluate: Evaluate,
  concurrency: number,
) {
  const warnings: CaseWarning[] = [];
  const inconclusiveCases: InconclusiveCase[] = [];
  const running = new Map<number, { outcome: Promise<CaseOutcome>; controller: AbortController }>();
  let nextToStart = 0;
  // Cases from this index on are not needed, because an earlier case has matched or has failed the request.
  let endIndex = cases.length;

  const cancelFrom = (index: number) => {
    endIndex = Math.min(endIndex, index);
    for (const [caseIndex, { controller }] of running) if (caseIndex >= endIndex) controller.abort();
  };
  const start = (index: number) => {
    const controller = new AbortController();
    const outcome = tryCase(cases[index] as ParsedCase, index, evaluate, controller.signal).then(
      (settled) => {
        if (settled.kind === "match" || settled.kind === "fatal") cancelFrom(index + 1);
        return settled;
      },
    );
    running.set(index, { outcome, controller });
  };

  /** Returns the result, or throws if a match on an inconclusive case would have changed the grade. */
  const finish = (match?: Match) => {
    const markChangingCase = inconclusiveCases.find(({ entry }) => {
      const actual = gradeAfterMatch(originalResult, match?.entry);
      const possible = gradeAfterMatch(originalResult, entry);
      return possible.isCorrect !== actual.isCorrect || possible.credit !== actual.credit;
    });
    if (markChangingCase) throw markChangingCase.error;
    return { match, warnings };
  };

  for (let index = 0; index < endIndex; index++) {
    while (nextToStart < Math.min(endIndex, index + concurrency)) start(nextToStart++);
    const outcome = await running.get(index)?.outcome;
    running.delete(index);
    // The cast is safe, because a malformed case has no `hasUnusableParams` and so gets no warning here.
    if ((cases[index] as ValidCase).hasUnusableParams)
      warnings.push({ case: index, message: UNUSABLE_PARAMS_WARNING });
    if (outcome?.kind === "fatal") throw outcome.error;
    if (outcome?.kind === "match") return finish(outcome.match);
    if (outcome?.kind !== "warning") continue;
    warnings.push({ case: index, message: outcome.message });
    if (outcome.inconclusive) inconclusiveCases.push(outcome.inconclusive);
  }
  return finish();
}

async function tryCase(
  entry: ParsedCase,
  index: number,
  evaluate: Evaluate,
  cancelSignal: AbortSignal,
): Promise<CaseOutcome> {
  if ("problem" in entry) return { kind: "warning", message: entry.problem };
  try {
    // A case that crashes is skipped, so a crash that another call caused could change the mark.
    const result = await evaluate(entry.payload, cancelSignal, { retriesOnNewWorker: true });
    return isCorrect(result) ? { kind: "match", match: { index, entry, result } } : { kind: "no-match" };
  } catch (error) {
    // `maybeUnseen` means that the function may never have received the call. Skipping a case that was never
    // evaluated could change the mark.
    const isSkippable =
      error instanceof ShimmyError && SKIPPABLE_ERROR_CODES.has(error.code) && !error.details.maybeUnseen;
    if (!isSkippable) return { kind: "fatal", error };
    const isInconclusive = error.code === "TIMEOUT" || error.details.inconclusive;
    return {
      kind: "warning",
      message: error.message,
      inconclusive: isInconclusive ? { entry, error } : undefined,
    };
  }
}
