// Works on JSON as text, because parsing it would turn 2.0 into 2.
import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";

const PROBLEMS: Record<string, string> = {
  InvalidSymbol: "Expected a number, true, false, null, or text in double quotes",
  InvalidNumberFormat: "A number is invalid",
  PropertyNameExpected: "Expected a name in double quotes",
  ValueExpected: "Expected a value",
  ColonExpected: "Expected a colon",
  CommaExpected: "Expected a comma",
  CloseBraceExpected: "Expected }",
  CloseBracketExpected: "Expected ]",
  UnexpectedEndOfString: "A closing quote is missing from the text",
  InvalidEscapeCharacter: "A backslash must be doubled in the text",
};

function parse(text: string): { root: Node | undefined; error: ParseError | undefined } {
  const errors: ParseError[] = [];
  return { root: parseTree(text, errors, { disallowComments: true }), error: errors[0] };
}

/** Describes the first mistake in `text`. The errors of `JSON.parse` often have no position. */
export function findSyntaxError(text: string): { message: string; offset: number } | undefined {
  const { error } = parse(text);
  if (!error) return undefined;
  const lines = text.slice(0, error.offset).split("\n");
  const column = [...(lines.at(-1) ?? "")].length + 1;
  const problem = PROBLEMS[printParseErrorCode(error.error)] ?? "There is unexpected text";
  return { message: `${problem} at line ${lines.length}, column ${column}.`, offset: error.offset };
}

/** Appends a field, such as `"a": 1`, to the JSON text of an object. */
export function appendField(object: string, field: string): string {
  const fields = object.trim().slice(1, -1).trim();
  return `{${fields}${fields && ", "}${field}}`;
}

/**
 * Locates the value of `cases` in the params, if they are valid and have that field. `items` has the text of
 * each case, and is undefined if the value is neither an array nor null.
 */
export function findCases(params: string): { start: number; end: number; items?: string[] } | undefined {
  const { root, error } = parse(params);
  if (error || root?.type !== "object") return undefined;
  // If a key is repeated, shimmy uses the last one.
  const value = root.children?.findLast(({ children }) => children?.[0]?.value === "cases")?.children?.[1];
  if (!value) return undefined;
  const textOf = ({ offset, length }: Node) => params.slice(offset, offset + length);
  const items = ["array", "null"].includes(value.type) ? (value.children ?? []).map(textOf) : undefined;
  return { start: value.offset, end: value.offset + value.length, items };
}
