/** The fields of an `eval` result that decide its credit. */
export interface CreditFields {
  readonly is_correct?: unknown;
  readonly partial_credit?: unknown;
}

/**
 * Returns the share of a question's points that a result earns, from 0 to 1. Returns undefined if the result
 * is incorrect and its `partial_credit` is invalid, because a value such as 50 has several possible meanings.
 *
 * @example
 * creditOf({ is_correct: false, partial_credit: 0.5 }); // 0.5
 */
export function creditOf(result: CreditFields): number | undefined {
  if (result.is_correct === true) return 1;
  const credit = result.partial_credit ?? 0;
  // `Math.abs` turns -0 into 0.
  return typeof credit === "number" && credit >= 0 && credit <= 1 ? Math.abs(credit) : undefined;
}
