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

type Outcome =
  | { readonly kind: "miss" }
  | { readonly kind: "match"; readonly match: Match }
  | { readonly kind: "warning"; readonly message: string }
  | { readonly kind: "fatal"; readonly error: unknown };

const UNUSABLE_PARAMS = "Invalid params field: it is not an object, and was ignored";

// Any other failure is shimmy's, not the case's: to skip the case then would let load change a mark.
const FAULTS_OF_A_CASE = new Set<ErrorCode>([
  "FUNCTION_ERROR",
  "FUNCTION_CRASHED",
  "INVALID_RESULT",
  "TIMEOUT",
]);

export function isCorrect(result: ParsedResult): boolean {
  return scalarOf(result.members.get("is_correct")) === true;
}

/** Finds the first matching case. Up to `concurrency` run at once, but outcomes are read in order. */
export async function searchCases(cases: readonly Case[], evaluate: Evaluate, concurrency: number) {
  const warnings: Warning[] = [];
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

  for (let index = 0; index < end; index++) {
    while (started < Math.min(end, index + concurrency)) start(started++);
    const outcome = await running.get(index)?.outcome;
    running.delete(index);
    if ((cases[index] as UsableCase).hasUnusableParams)
      warnings.push({ case: index, message: UNUSABLE_PARAMS });
    if (outcome?.kind === "fatal") throw outcome.error;
    if (outcome?.kind === "match") return { match: outcome.match, warnings };
    if (outcome?.kind === "warning") warnings.push({ case: index, message: outcome.message });
  }
  return { match: undefined, warnings };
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
    return ofTheCase ? { kind: "warning", message: error.message } : { kind: "fatal", error };
  }
}
