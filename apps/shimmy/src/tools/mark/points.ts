import type { Cell } from "./table.ts";

/** Points have four decimal places. They are added as whole numbers of this unit, so that sums are exact. */
const UNITS_PER_POINT = 10_000;

// `toPrecision` removes the error of binary arithmetic, which could otherwise round a half down.
const toUnits = (points: number) => Math.round(Number((points * UNITS_PER_POINT).toPrecision(15)));

export const roundPoints = (points: number) =>
  Number.isInteger(points) ? points : toUnits(points) / UNITS_PER_POINT;

/** Adds points that have already been rounded. */
export const sumPoints = (points: readonly number[]) =>
  points.reduce((sum, each) => sum + Math.round(each * UNITS_PER_POINT), 0) / UNITS_PER_POINT;

/**
 * Reads a number that is not negative, and returns undefined for anything else. The number may have a decimal
 * comma, as a spreadsheet in many languages writes it. If `max` is high enough for `1,500` to have two
 * meanings, such a number is not read.
 */
export function readNumber({ text, value, problem }: Cell, max: number): number | undefined {
  const digits = text.trim();
  if (problem || !/^(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?$/i.test(digits)) return undefined;
  if (value === undefined && /^[1-9]\d{0,2},\d{3}$/.test(digits) && Number(digits.replace(",", "")) <= max)
    return undefined;
  return Number(digits.replace(",", "."));
}
