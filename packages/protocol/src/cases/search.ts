import { type ErrorCode, ShimmyError } from "../errors.ts";
import { scalarOf } from "../json/outline.ts";
import type { JsonPieces } from "../json/text.ts";
import type { ParsedResult } from "../reply.ts";
import type { Case, UsableCase } from "./read.ts";

/** Calls the function once. `unneeded` aborts when an earlier case has made the call pointless. */
export type Evaluate = (payload: JsonPieces, unneeded?: AbortSignal) => Promise<ParsedResult>;

export interface Warning {
  readonly case: number;
  readonly message: string;
}

interface Match {
  readonly index: number;
  readonly entry: UsableCase;
  readonly result: ParsedResult;
}

/** A case whose call ended without a verdict, so it may or may not have matched. */
interface LostCase {
  readonly entry: UsableCase;
  readonly error: ShimmyError;
}

type Outcome =
  | { readonly kind: "miss" }
  | { readonly kind: "match"; readonly match: Match }
  | { readonly kind: "warning"; readonly message: string; readonly lost?: LostCase }
  | { readonly kind: "fatal"; readonly error: unknown };

const UNUSABLE_PARAMS = "Invalid params field: it is not an object, and was ignored";

// Any other failure is shimmy's, not the case's: to skip the case then would let load change a mark.
const FAULTS_OF_A_CASE = new Set<ErrorCode>([
  "INVALID_SUBMISSION",
  "FUNCTION_ERROR",
  "FUNCTION_CRASHED",
  "INVALID_RESULT",
  "TIMEOUT",
]);

export function isCorrect(result: ParsedResult): boolean {
  return scalarOf(result.members.get("is_correct")) === true;
}

/**
 * Finds the first matching case. Up to `concurrency` run at once, but outcomes are read in order. Throws the
 * error of a lost case if that case could have changed the mark.
 */
export async function searchCases(cases: readonly Case[], evaluate: Evaluate, concurrency: number) {
  const warnings: Warning[] = [];
  const lostCases: LostCase[] = [];
  const running = new Map<number, { outcome: Promise<Outcome>; unneeded: AbortController }>();
  let started = 0;
  let end = cases.length;

  const stopAt = (index: number) => {
    end = Math.min(end, index);
    for (const [other, { unneeded }] of running) if (other >= end) unneeded.abort();
  };
  const start = (index: number) => {
    const unneeded = new AbortController();
    const outcome = tryCase(cases[index] as Case, index, evaluate, unneeded.signal).then((settled) => {
      if (settled.kind === "match" || settled.kind === "fatal") stopAt(index + 1);
      return settled;
    });
    running.set(index, { outcome, unneeded });
  };

  const finish = (match?: Match) => {
    const decisive = lostCases.find(({ entry }) => marksCorrect(entry) !== marksCorrect(match?.entry));
    if (decisive) throw decisive.error;
    return { match, warnings };
  };

  for (let index = 0; index < end; index++) {
    while (started < Math.min(end, index + concurrency)) start(started++);
    const outcome = await running.get(index)?.outcome;
    running.delete(index);
    if ((cases[index] as UsableCase).hasUnusableParams)
      warnings.push({ case: index, message: UNUSABLE_PARAMS });
    if (outcome?.kind === "fatal") throw outcome.error;
    if (outcome?.kind === "match") return finish(outcome.match);
    if (outcome?.kind !== "warning") continue;
    warnings.push({ case: index, message: outcome.message });
    if (outcome.lost) lostCases.push(outcome.lost);
  }
  return finish();
}

/** Cases are only tried for a wrong response, so it stays wrong unless the matching case says otherwise. */
function marksCorrect(entry: UsableCase | undefined): boolean {
  return entry?.mark === true;
}

async function tryCase(
  entry: Case,
  index: number,
  evaluate: Evaluate,
  unneeded: AbortSignal,
): Promise<Outcome> {
  if ("problem" in entry) return { kind: "warning", message: entry.problem };
  try {
    const result = await evaluate(entry.payload, unneeded);
    return isCorrect(result) ? { kind: "match", match: { index, entry, result } } : { kind: "miss" };
  } catch (error) {
    const ofTheCase =
      error instanceof ShimmyError && FAULTS_OF_A_CASE.has(error.code) && !error.details.maybeUnseen;
    if (!ofTheCase) return { kind: "fatal", error };
    const isLost = error.code === "TIMEOUT" || error.details.inconclusive;
    return { kind: "warning", message: error.message, lost: isLost ? { entry, error } : undefined };
  }
}
