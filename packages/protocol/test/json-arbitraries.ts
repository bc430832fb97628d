// Generates JSON as text, because a parsed value loses details that the tests check: the spelling of a number
// such as `2.0`, repeated keys and escape sequences.
import * as fc from "fast-check";

const number = fc.oneof(
  // `JSON.parse` followed by `JSON.stringify` would change each of these.
  fc.constantFrom("2.0", "-0", "9007199254740993", "1e400", "1.10", "1E+2"),
  fc.stringMatching(/^-?(0|[1-9]\d{0,20})(\.\d{1,20})?([eE][+-]?\d{1,3})?$/),
);
const character = fc.constantFrom(
  // Literal characters, including JSON punctuation, multibyte characters and invisible characters.
  ..."a {}[],:é€😀\u2028\ufeff\u007f",
  // Escape sequences. The last one is an unpaired surrogate.
  ...String.raw`\" \\ \/ \n \u0000 \u00e9 \ud83d\ude00 \ud800`.split(" "),
);
// `endOfString` in src/json/read.ts scans short and long strings differently. These lengths cover both.
const string = fc.array(character, { maxLength: 40, size: "max" }).map((parts) => `"${parts.join("")}"`);
// JavaScript objects reorder integer keys and treat `__proto__` specially. `\u0061` is another way to write
// `a`.
const key = fc.oneof(fc.constantFrom('"2"', '"1"', '"__proto__"', '"a"', '"\\u0061"', '"answer"'), string);

const commaSeparated = (items) => items.flatMap((item, index) => (index ? [",", ...item] : item));

// `tokens` generates one JSON value as a flat list of tokens, so that whitespace can be put between them.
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

/** Like `jsonText`, but the top-level value is never `null`. */
export const notNullText = jsonText.filter(({ compact }) => compact !== "null");
