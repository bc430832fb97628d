// Compares the function's reply with what a test in `shimmy test` expects. Values stay as JSON text,
// because `JSON.parse` would round large integers.
import {
  allFields,
  chunksToString,
  creditOf,
  kindOf,
  parseScalar,
  readArray,
} from "@shimmy/protocol/internal";
import { suggestName } from "../../cli/suggestions.ts";
import { toUnicodeEscape } from "../../logging/formats.ts";
import { describeError } from "../describe-error.ts";
import type { LocalReply } from "../local-client.ts";
import type { TestCase } from "./test-file.ts";

/** One way in which a reply is not what a test expects. */
export interface Difference {
  readonly expected: string;
  readonly actual: string;
}

const toText = (json: Uint8Array) => chunksToString([json]);

/** Returns the result's JSON text, or undefined if the reply is an error. */
export function resultOf({ body }: LocalReply): string | undefined {
  const result = allFields(body).get("result");
  return result && toText(result);
}

/** Returns how the reply differs from the test's expectation. The list is empty if the test passes. */
export function compareReply({ expected }: TestCase, { body, error }: LocalReply): Difference[] {
  // An error reply has no `result`. That case is handled below, through `error`.
  const result = allFields(body).get("result") ?? body;
  if ("errorText" in expected) {
    // If the function returns an invalid result, an HTTP client sees only the error's summary, while the
    // function's author sees a fuller description. A test may quote either.
    if (error && [error.summary, describeError(error)].some((text) => text.includes(expected.errorText)))
      return [];
    const actual = error ? `an error: ${describeError(error)}` : toText(result);
    return [{ expected: `an error that contains ${JSON.stringify(expected.errorText)}`, actual }];
  }

  const expectedFields = Object.entries(expected.fields);
  if (error) {
    const wanted = expectedFields.map(([name, json]) => `${name}: ${json}`).join(", ");
    return [{ expected: wanted, actual: `an error: ${describeError(error)}` }];
  }
  const actualFields = allFields(result);
  return expectedFields.flatMap(([name, json]) => {
    const value = actualFields.get(name);
    if (value && isEqualJson(Buffer.from(json), value)) return [];
    // A result without the field also has a credit, which is 0 or 1.
    if (name === "partial_credit" && JSON.parse(json) === creditOf(JSON.parse(toText(result)))) return [];
    const actual = value ? `${name}: ${toText(value)}` : describeMissingField(name, [...actualFields.keys()]);
    return [revealInvisibleDifference({ expected: `${name}: ${json}`, actual })];
  });
}

/**
 * If the two texts differ but look the same, escapes their non-ASCII characters to show the difference. For
 * example, é can be one character, or an e followed by a combining accent.
 */
function revealInvisibleDifference({ expected, actual }: Difference): Difference {
  // `\p{Cf}` matches invisible formatting characters, such as the zero-width space.
  const appearance = (text: string) => text.normalize("NFKC").replace(/\p{Cf}/gu, "");
  if (appearance(expected) !== appearance(actual)) return { expected, actual };
  // The range from space to `~` is printable ASCII.
  const toAscii = (text: string) => text.replace(/[^ -~]/g, toUnicodeEscape);
  return {
    expected: toAscii(expected),
    actual: `${toAscii(actual)} (it looks the same, but has different characters)`,
  };
}

function describeMissingField(name: string, actualNames: readonly string[]): string {
  const suggestion = suggestName(name, actualNames);
  return `no such field; ${suggestion ? `did you mean "${suggestion}"?` : `the result has ${actualNames.join(", ")}`}`;
}

/** Compares minified JSON texts. The order of keys does not matter, and 2 equals 2.0. */
function isEqualJson(a: Uint8Array, b: Uint8Array): boolean {
  const kind = kindOf(a);
  if (kind !== kindOf(b)) return false;
  if (kind === "number") return toComparableNumber(toText(a)) === toComparableNumber(toText(b));
  if (kind !== "object" && kind !== "array") return parseScalar(a) === parseScalar(b);
  const [left, right] = [childrenOf(a), childrenOf(b)];
  return (
    left.size === right.size &&
    [...left].every(([key, value]) => {
      const other = right.get(key);
      return other !== undefined && isEqualJson(value, other);
    })
  );
}

/** Returns an array's elements by index, or an object's fields by name. */
function childrenOf(json: Uint8Array): ReadonlyMap<string | number, Uint8Array> {
  return kindOf(json) === "array"
    ? new Map(readArray(json, Number.POSITIVE_INFINITY).entries())
    : allFields(json);
}

/**
 * Parses a JSON number as Python would: digits alone are read exactly, and a number with a point or an
 * exponent is rounded to a double. Every whole value is returned as a bigint, so that 2 and 2.0 are equal
 * under `===`.
 */
function toComparableNumber(text: string): bigint | number {
  if (/^-?\d+$/.test(text)) return BigInt(text);
  const value = Number(text);
  return Number.isInteger(value) ? BigInt(value) : value;
}
