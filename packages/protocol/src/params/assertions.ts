// TypeBox, the JSON Schema validator, checks some keywords only approximately, because it uses doubles,
// tolerances or hashes. This file has exact checks for those keywords.
import { Check } from "typebox/schema";
import { readArray } from "../json/read.ts";
import { decode, type JsonText } from "../json/text.ts";
import { compareDecimals, isInteger, isMultipleOf, parseDecimal } from "./decimal.ts";
import { type ExactNumber, equalityKey, exactNumber, isNumber, parseValue, toDecimal } from "./values.ts";

/** The check for one keyword of a schema, such as `"minimum": 0`. */
export interface Assertion {
  /** Whether the value satisfies the keyword. */
  test(value: unknown): boolean;
  /** The values that TypeBox inserts into this keyword's error message (not a request's `params`). */
  readonly params: object;
}

/**
 * Returns the exact check for a keyword whose value is `text`, or undefined if TypeBox's own check is exact.
 */
export function exactAssertion(keyword: string, text: JsonText): Assertion | undefined {
  switch (keyword) {
    case "type":
      return typeAssertion(parseValue(text) as string | string[]);
    case "minimum":
      return limitAssertion(decode(text), ">=", (order) => order >= 0);
    case "maximum":
      return limitAssertion(decode(text), "<=", (order) => order <= 0);
    case "exclusiveMinimum":
      return limitAssertion(decode(text), ">", (order) => order > 0);
    case "exclusiveMaximum":
      return limitAssertion(decode(text), "<", (order) => order < 0);
    case "multipleOf": {
      const divisor = parseDecimal(decode(text));
      return {
        test: (value) => !isNumber(value) || isMultipleOf(toDecimal(value), divisor),
        params: { multipleOf: decode(text) },
      };
    }
    case "const":
    case "enum": {
      const allowed = allowedValues(keyword, text);
      const keys = new Set(allowed.map((item) => equalityKey(parseValue(item))));
      return {
        test: (value) => keys.has(equalityKey(value)),
        params: { allowedValues: allowed.map(decode) },
      };
    }
    case "minLength":
      // TypeBox's arithmetic overflows for a limit of 2 ** 30 or more. No string can be that long, so every
      // string fails such a limit.
      if (Number(decode(text)) < 2 ** 30) return undefined;
      return { test: (value) => typeof value !== "string", params: { limit: decode(text) } };
    case "uniqueItems":
      return parseValue(text) === true ? { test: hasUniqueItems, params: {} } : undefined;
    default:
      return undefined;
  }
}

/** Returns the values that a `const` or `enum` keyword allows. `text` is the keyword's value. */
export function allowedValues(keyword: "const" | "enum", text: JsonText): JsonText[] {
  return keyword === "const" ? [text] : readArray(text, Number.POSITIVE_INFINITY);
}

/**
 * Returns the check for a `type` that includes "number" or "integer". TypeBox cannot check these, because
 * shimmy represents any number that a double would round as a JavaScript `Symbol` (see `ExactNumber`).
 */
function typeAssertion(type: string | string[]): Assertion | undefined {
  const types = [type].flat();
  const allowsFractions = types.includes("number");
  if (!allowsFractions && !types.includes("integer")) return undefined;
  return {
    test(value) {
      if (!isNumber(value)) return Check({ type }, value);
      if (allowsFractions) return true;
      return typeof value === "number" ? Number.isInteger(value) : isInteger(toDecimal(value));
    },
    params: { type },
  };
}

/**
 * Returns the check for a minimum or maximum. `text` is the limit, and `comparison` is the operator that the
 * error message shows. The `order` given to `accepts` is negative if the value is below the limit, zero if
 * they are equal, and positive if the value is above the limit.
 */
function limitAssertion(text: string, comparison: string, accepts: (order: number) => boolean): Assertion {
  const limit = exactNumber(text);
  const decimalLimit = parseDecimal(text);
  const compare = (value: ExactNumber) =>
    typeof value === "number" && typeof limit === "number"
      ? value - limit
      : compareDecimals(toDecimal(value), decimalLimit);
  return {
    test: (value) => !isNumber(value) || accepts(compare(value)),
    params: { comparison, limit: text },
  };
}

function hasUniqueItems(value: unknown): boolean {
  return !Array.isArray(value) || new Set(value.map(equalityKey)).size === value.length;
}
