// Decides what a matching case does to the mark and the credit of an incorrect result.
import { creditOf } from "../credit.ts";
import { kindOf, nonNullField, parseScalar } from "../json/read.ts";
import type { ParsedResult } from "../reply.ts";
import type { ValidCase } from "./parse.ts";

export interface Grade {
  readonly isCorrect: boolean;
  /** Undefined if the function's `partial_credit` is invalid. */
  readonly credit: number | undefined;
}

/**
 * Returns the final grade of the incorrect result `original` if `entry` is the matching case, or if no case
 * matches and `entry` is undefined. A case never lowers the credit, because Lambda Feedback gives every hint
 * a mark of 0. A fraction does not replace an invalid credit either, which might stand for a greater one.
 */
export function gradeAfterMatch(original: ParsedResult, entry?: ValidCase): Grade {
  const mark = typeof entry?.mark === "number" ? entry.mark : 0;
  if (mark === 1) return { isCorrect: true, credit: 1 };
  const credit = ownCredit(original);
  return { isCorrect: false, credit: credit === undefined ? undefined : Math.max(credit, mark) };
}

function ownCredit(original: ParsedResult): number | undefined {
  const text = nonNullField(original, "partial_credit");
  if (text && kindOf(text) !== "number") return undefined;
  return creditOf({ partial_credit: parseScalar(text) });
}
