import { only, readArray, readObject, scalarOf } from "../json/outline.ts";
import type { JsonText } from "../json/text.ts";

/** Keywords whose values are data, in which `$ref` means nothing. */
const DATA = ["default", "const", "enum", "examples"];
/** Keywords whose members are named by the author. */
const NAMED = ["properties", "patternProperties", "$defs", "definitions", "dependentSchemas"];

/** Every value of one keyword, anywhere in a schema. */
export function valuesOf(keyword: string, schema: unknown, isNamed = false): unknown[] {
  if (typeof schema !== "object" || schema === null) return [];
  return Object.entries(schema).flatMap(([key, value]) => {
    if (isNamed) return valuesOf(keyword, value);
    return key === keyword
      ? [value]
      : DATA.includes(key)
        ? []
        : valuesOf(keyword, value, NAMED.includes(key));
  });
}

/** What a reference such as `#/$defs/tolerance` points at. */
export function follow(root: JsonText, pointer: string): JsonText | undefined {
  let at: JsonText | undefined = root;
  for (const part of pointer.split("/").slice(1)) {
    const key = unescapeKey(decodeURIComponent(part));
    at = at && (readObject(at, only(key)).members.get(key) ?? readArray(at, Number(key) + 1)[Number(key)]);
  }
  return at;
}

export function unescapeKey(part: string): string {
  return part.replaceAll("~1", "/").replaceAll("~0", "~");
}

/** A schema and all that always apply with it, by `$ref` and `allOf`. */
export function withIncluded(root: JsonText, schema: JsonText, seen = new Set<number>()): JsonText[] {
  if (seen.has(schema.byteOffset)) return [];
  seen.add(schema.byteOffset);
  const { members } = readObject(schema, only("$ref", "allOf"));
  const [reference, allOf] = [scalarOf(members.get("$ref")), members.get("allOf")];
  const target = typeof reference === "string" && /^#(\/|$)/.test(reference) && follow(root, reference);
  const included = [
    ...(target ? [target] : []),
    ...(allOf ? readArray(allOf, Number.POSITIVE_INFINITY) : []),
  ];
  return [schema, ...included.flatMap((each) => withIncluded(root, each, seen))];
}
