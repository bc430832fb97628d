// Converts between YAML scalars and JSON text. The teaching platform, Lambda Feedback, reads the same test
// files as `shimmy test`, using PyYAML. The conversion therefore follows PyYAML's rules, which are those of
// YAML 1.1. Numbers are kept as text, because a JavaScript number would turn 2.0 into 2 and round large
// integers.

const NULL = /^(~|null|Null|NULL|)$/;
const TRUE = /^(yes|Yes|YES|true|True|TRUE|on|On|ON)$/;
const FALSE = /^(no|No|NO|false|False|FALSE|off|Off|OFF)$/;
/**
 * Matches binary (`0b11`), octal (`017`), hexadecimal (`0xff`), decimal (`1_000`) and base 60 (`1:30`)
 * integers.
 */
const INTEGER = /^[-+]?(0b_*[01][01_]*|0[0-7_]*|0x_*[\da-fA-F][\da-fA-F_]*|[1-9][\d_]*(:[0-5]?\d)*)$/;
/**
 * Matches `1.5`, `1.`, `.5`, `1.5e+3` and the base 60 `1:30.5`. The decimal point is required, and an
 * exponent must have a sign.
 */
const FLOAT = /^([-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)([eE][-+]\d+)?$|^[-+]?\d[\d_]*(:[0-5]?\d)+\.[\d_]*$/;
const NOT_FINITE = /^([-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))$/;

/** Returns the JSON text of an unquoted scalar, or undefined for infinity and NaN, which JSON cannot hold. */
export function plainScalarToJson(text: string): string | undefined {
  if (NULL.test(text)) return "null";
  if (TRUE.test(text)) return "true";
  if (FALSE.test(text)) return "false";
  if (NOT_FINITE.test(text)) return undefined;
  const sign = text.startsWith("-") ? "-" : "";
  // Remove the sign, and the underscores that YAML allows between digits.
  const digits = text.replace(/^[-+]|_/g, "");
  // In YAML 1.1 a leading zero means octal, which `BigInt` spells as `0o`.
  if (INTEGER.test(text)) return sign + parseInteger(digits.replace(/^0(?=\d)/, "0o"));
  if (!FLOAT.test(text)) return JSON.stringify(text);
  // `afterPoint` includes any exponent. For `.5`, `whole` is empty, which `BigInt` reads as 0.
  const [whole = "", afterPoint = ""] = digits.split(".");
  // JSON needs a digit after the point, so `1.` becomes `1.0`.
  return `${sign}${parseInteger(whole)}.${/^\d/.test(afterPoint) ? "" : "0"}${afterPoint}`;
}

/** Parses an unsigned integer. Colons separate base 60 digits, so `1:30` is 90. */
function parseInteger(text: string): bigint {
  return text.split(":").reduce((total, part) => total * 60n + BigInt(part), 0n);
}

/**
 * Converts a JSON number to YAML. YAML 1.1 reads a number with an exponent as a string unless the number has
 * a decimal point and the exponent has a sign. For example, `1e3` must be written as `1.0e+3`.
 */
export function numberToYaml(jsonNumber: string): string {
  const [mantissa = "", exponent] = jsonNumber.split(/e/i);
  if (exponent === undefined) return mantissa;
  return `${mantissa}${mantissa.includes(".") ? "" : ".0"}e${/^\d/.test(exponent) ? "+" : ""}${exponent}`;
}

/**
 * Returns a double-quoted YAML string, with invisible characters escaped. With `asciiOnly`, all non-ASCII
 * characters are escaped, so the result can be added to a file in any encoding that extends ASCII.
 */
export function stringToYaml(text: string, asciiOnly: boolean): string {
  // `[ -~]` is printable ASCII. `\p{C}` covers control, formatting and unassigned characters, and U+2028 and
  // U+2029 are line breaks in YAML 1.1.
  const needsEscape = asciiOnly ? /[^ -~]/gu : /[\p{C}\u2028\u2029]/gu;
  return JSON.stringify(text).replace(needsEscape, (character) => {
    const hex = (character.codePointAt(0) ?? 0).toString(16);
    // YAML has the escape `\U`, with eight digits, for code points above U+FFFF.
    return hex.length > 4 ? `\\U${hex.padStart(8, "0")}` : `\\u${hex.padStart(4, "0")}`;
  });
}
