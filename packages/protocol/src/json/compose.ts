// Puts JSON text together from pieces, leaving every given value exactly as it is.
import { type JsonObject, readObject } from "./outline.ts";
import { byteLength, encode, type JsonPieces, type JsonText, join } from "./text.ts";

type Part = JsonText | JsonPieces | string | number | boolean;

const encodedTemplates = new WeakMap<TemplateStringsArray, Uint8Array[]>();

/** A template of JSON text. Bytes go in as they are; strings, numbers and booleans are written as JSON. */
export function json(template: TemplateStringsArray, ...parts: Part[]): JsonPieces {
  let literals = encodedTemplates.get(template);
  if (!literals) {
    literals = template.map(encode);
    encodedTemplates.set(template, literals);
  }
  const pieces: Uint8Array[] = [];
  let index = 0;
  for (const literal of literals) {
    if (literal.length > 0) pieces.push(literal);
    const part = parts[index++];
    if (part instanceof Uint8Array) pieces.push(part);
    else if (typeof part === "object") for (const piece of part) pieces.push(piece);
    else if (part !== undefined) pieces.push(json.from(part));
  }
  return pieces;
}

json.from = (value: unknown): JsonText => encode(JSON.stringify(value));

/** What stands between the quotes, brackets or braces of a value. */
export function contentOf(value: JsonPieces): JsonPieces {
  const last = value.length - 1;
  return value.map((piece, index) => piece.subarray(index === 0 ? 1 : 0, index === last ? -1 : undefined));
}

/** Joins the parts that are not empty with commas. */
export function commaSeparated(parts: readonly JsonPieces[]): JsonPieces {
  return parts
    .filter((part) => byteLength(part) > 0)
    .flatMap((part, index) => (index ? json`,${part}` : part));
}

/** Replaces members where they stand and adds new ones last. `base` must have been read for these keys. */
export function overlay(base: JsonObject, changes: Iterable<readonly [string, JsonText]>): JsonPieces {
  const { text, members } = base;
  const replaced: { start: number; end: number; value: JsonText }[] = [];
  const added: JsonPieces[] = [];
  for (const [key, value] of changes) {
    const old = members.get(key);
    if (old) {
      const start = old.byteOffset - text.byteOffset;
      replaced.push({ start, end: start + old.length, value });
    } else {
      added.push(json`${key}:${value}`);
    }
  }

  const kept: Uint8Array[] = [];
  let at = 1;
  for (const { start, end, value } of replaced.sort((a, b) => a.start - b.start)) {
    kept.push(text.subarray(at, start), value);
    at = end;
  }
  kept.push(text.subarray(at, -1));
  return json`{${commaSeparated([kept, [join(commaSeparated(added))]])}}`;
}

/** An object with the fields that are not undefined. */
export function objectOf(fields: Readonly<Record<string, JsonText | undefined>>): JsonText {
  const present = Object.entries(fields).flatMap(([key, value]) => (value ? [json`${key}:${value}`] : []));
  return join(json`{${commaSeparated(present)}}`);
}

/** Like `{ ...first, ...second }`. Each argument must be an object, or undefined. */
export function mergeObjects(...objects: (JsonText | undefined)[]): JsonText {
  const [first = json.from({}), ...others] = objects.filter((object) => object !== undefined);
  const changes = new Map(others.flatMap((object) => [...readObject(object, () => true).members]));
  const base = readObject(first, (key) => changes.has(key));
  return join(overlay(base, changes));
}
