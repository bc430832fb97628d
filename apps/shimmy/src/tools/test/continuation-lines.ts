// YAML requires the later lines of a quoted string, a `[…]` list or a `{…}` mapping to be indented more than
// its key. PyYAML does not, so test files that were written for it may break that rule.
import { CST, Lexer } from "yaml";

/** Deeper values are left alone, so that adding spaces cannot multiply a file's size without limit. */
const MAX_INDENT = 100;

/**
 * Indents the later lines of each such value. This changes neither the value, because white space at the
 * start of those lines has no meaning, nor any line number. Line breaks must be `\n`.
 */
export function indentContinuationLines(text: string): string {
  let result = "";
  let rest = text;
  for (let value = findMultilineValue(rest); value; value = findMultilineValue(rest)) {
    const { start, end } = value;
    const firstLine = rest.slice(rest.lastIndexOf("\n", start) + 1, start);
    // The key starts after any indentation and list markers.
    const indent = firstLine.search(/[^ ?:-]|$/) + 1;
    if (indent > MAX_INDENT) break;
    result += rest.slice(0, start);
    result += rest.slice(start, end).replace(/\n *(?=[^\n ])/g, (lineStart) => lineStart.padEnd(indent + 1));
    rest = rest.slice(end);
  }
  return result + rest;
}

/** Yields the type and the range of each token. */
function* tokenize(text: string): Generator<{ type: string | null; start: number; end: number }> {
  let start = 0;
  let isScalarText = false;
  for (const source of new Lexer().lex(text)) {
    // The token after a "scalar" marker is unquoted text, even if it starts with a quote or a bracket.
    const type: string | null = isScalarText ? null : CST.tokenType(source);
    isScalarText = type === "scalar";
    // These markers are not part of the text.
    const end =
      isScalarText || type === "doc-mode" || type === "flow-error-end" ? start : start + source.length;
    yield { type, start, end };
    start = end;
  }
}

const isQuoted = (type: string | null) => type === "single-quoted-scalar" || type === "double-quoted-scalar";
const isOpening = (type: string | null) => type === "flow-seq-start" || type === "flow-map-start";

/**
 * Finds the first quoted or bracketed value that has several lines. Returns undefined at a value that does
 * not end properly, so that the parser reports the mistake where that value starts.
 */
function findMultilineValue(text: string): { start: number; end: number } | undefined {
  let end = 0;
  for (const { type, start } of tokenize(text)) {
    if (start < end || !(isQuoted(type) || isOpening(type))) continue;
    const length = measureValue(text.slice(start));
    if (length === undefined) return undefined;
    end = start + length;
    if (!text.slice(start, end).includes("\n")) continue;
    return /^[ \t]*(#|\n|$)/.test(text.slice(end)) ? { start, end } : undefined;
  }
  return undefined;
}

/** Returns the length of the value that starts `text`. With no key before it, any indentation is accepted. */
function measureValue(text: string): number | undefined {
  let depth = 0;
  for (const { type, start, end } of tokenize(text)) {
    if (type === "flow-error-end") return undefined;
    if (isOpening(type)) depth++;
    else if (type === "flow-seq-end" || type === "flow-map-end") depth--;
    else if (!isQuoted(type)) continue;
    else if (text[end - 1] !== text[start]) return undefined;
    if (depth === 0) return end;
  }
  return undefined;
}
