// Builds JSON text from existing JSON text, without re-encoding the values in it.
import { allFields, type JsonObject, readObject } from "./read.ts";
import { byteLength, concat, encode, type JsonChunks, type JsonText } from "./text.ts";

type TemplateValue = JsonText | JsonChunks | string | number | boolean;

/** Caches the literal parts of each template as UTF-8, so that they are encoded only once. */
const encodedTemplates = new WeakMap<TemplateStringsArray, Uint8Array[]>();

/**
 * A template tag that builds JSON text. A `JsonText` or `JsonChunks` value is inserted unchanged. Strings,
 * numbers and booleans are encoded as JSON.
 *
 * @example
 * chunksToString(json`{"name":${"x"},"value":${json`2.0`}}`); // {"name":"x","value":2.0}
 */
export function json(template: TemplateStringsArray, ...values: TemplateValue[]): JsonChunks {
  let literals = encodedTemplates.get(template);
  if (!literals) {
    literals = template.map(encode);
    encodedTemplates.set(template, literals);
  }
  const chunks: Uint8Array[] = [];
  let index = 0;
  for (const literal of literals) {
    if (literal.length > 0) chunks.push(literal);
    // There is one more literal than there are values, so `value` is undefined after the last literal.
    const value = values[index++];
    if (value instanceof Uint8Array) chunks.push(value);
    else if (typeof value === "object") for (const chunk of value) chunks.push(chunk);
    else if (value !== undefined) chunks.push(json.from(value));
  }
  return chunks;
}

/** Encodes any value with `JSON.stringify`. */
json.from = (value: unknown): JsonText => encode(JSON.stringify(value));

/** Removes the outer quotes, brackets or braces of a string, array or object. */
export function stripDelimiters(value: JsonChunks): JsonChunks {
  const last = value.length - 1;
  return value.map((chunk, index) => chunk.subarray(index === 0 ? 1 : 0, index === last ? -1 : undefined));
}

/** Joins the parts with commas, skipping empty ones. */
export function joinWithCommas(parts: readonly JsonChunks[]): JsonChunks {
  return parts
    .filter((part) => byteLength(part) > 0)
    .flatMap((part, index) => (index ? json`,${part}` : part));
}

/**
 * Returns the text of `base` with the changes applied, without modifying `base`. Existing fields keep their
 * positions, and new fields come last. `base.fields` may hold only some of the object's fields, but must hold
 * each existing field that is changed. Otherwise that field's key would appear twice in the result.
 */
export function setFields(base: JsonObject, changes: Iterable<readonly [string, JsonText]>): JsonChunks {
  const { text, fields } = base;
  const replaced: { start: number; end: number; value: JsonText }[] = [];
  const added: JsonChunks[] = [];
  for (const [key, value] of changes) {
    const old = fields.get(key);
    if (old) {
      // `old` is a subarray of `text`, so the difference between their offsets is the value's position.
      const start = old.byteOffset - text.byteOffset;
      replaced.push({ start, end: start + old.length, value });
    } else {
      added.push(json`${key}:${value}`);
    }
  }

  const existing: Uint8Array[] = [];
  // The braces at both ends of `text` are left out, so that new fields can follow the existing ones.
  let at = 1;
  for (const { start, end, value } of replaced.sort((a, b) => a.start - b.start)) {
    existing.push(text.subarray(at, start), value);
    at = end;
  }
  existing.push(text.subarray(at, -1));
  const addedAsOneChunk = [concat(joinWithCommas(added))];
  return json`{${joinWithCommas([existing, addedAsOneChunk])}}`;
}

/** Builds an object from the fields that are not undefined. */
export function buildObject(fields: Readonly<Record<string, JsonText | undefined>>): JsonText {
  const entries = Object.entries(fields).flatMap(([key, value]) => (value ? [json`${key}:${value}`] : []));
  return concat(json`{${joinWithCommas(entries)}}`);
}

/** Merges JSON objects like `{ ...a, ...b }`, so a later field wins. Undefined arguments are skipped. */
export function mergeObjects(...objects: (JsonText | undefined)[]): JsonText {
  const [first = json.from({}), ...others] = objects.filter((object) => object !== undefined);
  const changes = new Map(others.flatMap((object) => [...allFields(object)]));
  const base = readObject(first, (key) => changes.has(key));
  return concat(setFields(base, changes));
}
