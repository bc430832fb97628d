import { creditOf } from "@shimmy/protocol/internal";
import type { Sample } from "./context.ts";
import type { Finding } from "./findings.ts";

type Result = Record<string, unknown>;

export interface SampleResult {
  readonly sample: Sample;
  /** Undefined if the call failed. */
  readonly result: Result | undefined;
}

const MAX_VALUE_LENGTH = 60;

export function describeMark(result: Result): string {
  if (result.is_correct) return "correct";
  const credit = creditOf(result);
  return credit ? `incorrect, with the credit ${credit}` : "incorrect";
}

/**
 * Returns a warning about the first invalid `partial_credit`. Correct results are checked too, although they
 * ignore the field: the only sample may be correct, and a function that gives it 100 will give another 50.
 */
export function findInvalidCredit(results: readonly SampleResult[]): Finding | undefined {
  const invalid = results.find(
    ({ result }) => creditOf({ partial_credit: result?.partial_credit }) === undefined,
  );
  if (!invalid) return undefined;
  const value = JSON.stringify(invalid.result?.partial_credit);
  const shown = value.length > MAX_VALUE_LENGTH ? `${value.slice(0, MAX_VALUE_LENGTH)}…` : value;
  return {
    topic: "credit",
    level: "warning",
    message: `partial_credit is ${shown} for ${invalid.sample.name}`,
    advice:
      "Return a number from 0 to 1. Any other value leaves the credit of an incorrect response unknown.",
  };
}
