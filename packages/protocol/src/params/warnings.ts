// Warns about unknown keywords and formats in a schema. JSON Schema ignores them, so a misspelled keyword
// would otherwise silently check nothing.
import { Format } from "typebox/format";
import { kindOf, parseScalar } from "../json/read.ts";
import type { JsonText } from "../json/text.ts";
import type { Subschema } from "./document.ts";
import { KNOWN_KEYWORDS } from "./keywords.ts";
import { appendToPointer } from "./pointer.ts";

/** Keywords that editors and OpenAPI tools read. They are not mistakes, so they cause no warning. */
const TOOL_ANNOTATIONS =
  /^(x-.*|example|externalDocs|markdown(Enum)?Descriptions?|enum(Names|Descriptions))$/is;

/** Suggestions for common wrong keywords that are not simply misspellings of the right keyword. */
const SUGGESTIONS = new Map([
  ["min", "minimum"],
  ["max", "maximum"],
  ["regex", "pattern"],
  ["choices", "enum"],
  ["additionalItems", "items"],
]);

export function findWarnings(subschemas: readonly Subschema[]): string[] {
  return subschemas.flatMap(({ pointer, keywords }) => {
    const place = pointer === "" ? "at the top level" : `at ${pointer}`;
    return [...keywords].flatMap(([keyword, value]) => {
      const format = keyword === "format" ? parseScalar(value) : undefined;
      if (typeof format === "string" && !Format.Has(format)) {
        const formats = Format.Entries().map(([name]) => name);
        const hint = didYouMean(closestMatch(format, formats));
        return `The unknown format ${JSON.stringify(format)} ${place} checks nothing.${hint}`;
      }
      if (KNOWN_KEYWORDS.includes(keyword) || TOOL_ANNOTATIONS.test(keyword)) return [];
      // An unknown keyword does have an effect if a `$ref` points at its value or inside it. The target of
      // that `$ref` is then one of `subschemas`.
      const prefix = `${appendToPointer(pointer, keyword)}/`;
      if (subschemas.some((other) => `${other.pointer}/`.startsWith(prefix))) return [];
      return `The unknown keyword ${JSON.stringify(keyword)} ${place} checks nothing.${hintFor(keyword, value)}`;
    });
  });
}

function hintFor(keyword: string, value: JsonText): string {
  const hint = didYouMean(SUGGESTIONS.get(keyword) ?? closestMatch(keyword, KNOWN_KEYWORDS));
  return kindOf(value) === "object" && !hint ? ' If it is a parameter, move it into "properties".' : hint;
}

function didYouMean(name: string | undefined): string {
  return name ? ` Did you mean "${name}"?` : "";
}

/** Returns the candidate of which `name` is probably a misspelling, if there is one. */
function closestMatch(name: string, candidates: readonly string[]): string | undefined {
  const normalize = (text: string) => text.toLowerCase().replace(/[-_$ ]/g, "");
  const [best] = candidates
    .map((candidate) => ({ candidate, distance: editDistance(normalize(name), normalize(candidate)) }))
    .sort((a, b) => a.distance - b.distance);
  // A match may differ by one edit for every four characters, up to two edits.
  return best && best.distance <= Math.min(2, name.length / 4) ? best.candidate : undefined;
}

/** The Levenshtein distance. */
function editDistance(a: string, b: string): number {
  let previousRow = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const substitution = (previousRow[j] ?? 0) + (a[i] === b[j] ? 0 : 1);
      row.push(Math.min(substitution, (previousRow[j + 1] ?? 0) + 1, (row[j] ?? 0) + 1));
    }
    previousRow = row;
  }
  return previousRow[b.length] ?? 0;
}
