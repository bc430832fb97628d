// Generates JSON as text, because a JavaScript value cannot represent `2.0`, a repeated key or an escape.
import * as fc from "fast-check";

const number = fc.oneof(
  // `JSON.parse` followed by `JSON.stringify` would change each of these.
  fc.constantFrom("2.0", "-0", "9007199254740993", "1e400", "1.10", "1E+2"),
  fc.stringMatching(/^-?(0|[1-9]\d{0,20})(\.\d{1,20})?([eE][+-]?\d{1,3})?$/),
);
// JSON punctuation, multibyte and invisible characters, and then escapes, including an unpaired surrogate.
const character = fc.constantFrom(
  ..."a {}[],:é€😀\u2028\ufeff\u007f",
  ...String.raw`\" \\ \/ \n \u0000 \u00e9 \ud83d\ude00 \ud800`.split(" "),
);
// These are long enough to exercise both the short and the long path of `endOfString`.
const string = fc.array(character, { maxLength: 40, size: "max" }).map((parts) => `"${parts.join("")}"`);
// JavaScript objects reorder integer keys and treat `__proto__` specially. `\u0061` is another way to write
// `a`.
const key = fc.oneof(fc.constantFrom('"2"', '"1"', '"__proto__"', '"a"', '"\\u0061"', '"answer"'), string);

const commaSeparated = (items) => items.flatMap((item, index) => (index ? [",", ...item] : item));

const { tokens } = fc.letrec((tie) => {
  const listOf = (item, open, close) =>
    fc.array(item, { maxLength: 4 }).map((items) => [open, ...commaSeparated(items), close]);
  const field = fc.tuple(key, tie("tokens")).map(([name, value]) => [name, ":", ...value]);
  return {
    tokens: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(number, string, fc.constantFrom("true", "false", "null")).map((token) => [token]),
      listOf(tie("tokens"), "[", "]"),
      listOf(field, "{", "}"),
    ),
  };
});

const spaces = fc.array(fc.constantFrom("", " ", "\t", "\n", "\r\n  "), { minLength: 1 });

/**
 * One JSON value in two forms: `compact` has no whitespace between its tokens, and `spaced` may have some.
 */
export const jsonText = fc.tuple(tokens, spaces).map(([parts, gaps]) => ({
  compact: parts.join(""),
  spaced: ["", ...parts].map((part, index) => part + gaps[index % gaps.length]).join(""),
}));

export const notNullText = jsonText.filter(({ compact }) => compact !== "null");
