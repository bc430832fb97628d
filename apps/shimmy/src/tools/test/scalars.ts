// Converts between YAML scalars and JSON text by PyYAML's rules, because the platform reads the same files
// with PyYAML. Numbers never become JavaScript numbers, which would turn 2.0 into 2 and round large integers.

const NULL = /^(~|null|Null|NULL|)$/;
const TRUE = /^(yes|Yes|YES|true|True|TRUE|on|On|ON)$/;
const FALSE = /^(no|No|NO|false|False|FALSE|off|Off|OFF)$/;
const INTEGER = /^[-+]?(0b_*[01][01_]*|0[0-7_]*|0x_*[\da-fA-F][\da-fA-F_]*|[1-9][\d_]*(:[0-5]?\d)*)$/;
const FLOAT = /^([-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)([eE][-+]\d+)?$|^[-+]?\d[\d_]*(:[0-5]?\d)+\.[\d_]*$/;
const NOT_FINITE = /^([-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))$/;

/** Returns the JSON text of an unquoted scalar, or undefined for infinity and NaN, which JSON cannot hold. */
export function plainScalarToJson(text: string): string | undefined {
  if (NULL.test(text)) return "null";
  if (TRUE.test(text)) return "true";
  if (FALSE.test(text)) return "false";
  if (NOT_FINITE.test(text)) return undefined;
  const sign = text.startsWith("-") ? "-" : "";
  const digits = text.replace(/^[-+]|_/g, "");
  if (INTEGER.test(text)) return sign + parseBase60(digits.replace(/^0(?=\d)/, "0o"));
  if (!FLOAT.test(text)) return JSON.stringify(text);
  const [whole = "", rest = ""] = digits.split(".");
  return `${sign}${parseBase60(whole)}.${/^\d/.test(rest) ? "" : "0"}${rest}`;
}

/** YAML 1.1 reads 1:30 as 90. Text without a colon is an ordinary integer. */
function parseBase60(text: string): bigint {
  return text.split(":").reduce((total, part) => total * 60n + BigInt(part), 0n);
}

/** YAML 1.1 reads `1e3` as a string. A number with an exponent needs a decimal point and a sign. */
export function numberToYaml(jsonNumber: string): string {
  const [mantissa = "", exponent] = jsonNumber.split(/e/i);
  if (exponent === undefined) return mantissa;
  return `${mantissa}${mantissa.includes(".") ? "" : ".0"}e${/^\d/.test(exponent) ? "+" : ""}${exponent}`;
}

/** With `asciiOnly`, the result can be added to a file in any encoding that extends ASCII. */
export function stringToYaml(text: string, asciiOnly: boolean): string {
  const needsEscape = asciiOnly ? /[^ -~]/gu : /[\p{C}\u2028\u2029]/gu;
  return JSON.stringify(text).replace(needsEscape, (character) => {
    const hex = (character.codePointAt(0) ?? 0).toString(16);
    return hex.length > 4 ? `\\U${hex.padStart(8, "0")}` : `\\u${hex.padStart(4, "0")}`;
  });
}
