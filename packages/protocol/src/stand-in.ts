// TypeBox validates JavaScript values, but parsing a message of many megabytes just to validate it would be
// slow. The message schemas mostly check types, so a small stand-in value is validated instead: for example,
// `""` for any string. A stand-in gives the right result only for some keywords, so `compileStandIn` throws
// if a schema uses any other keyword.
import { type JsonKind, type JsonObject, kindOf, parseScalar, readArray, readObject } from "./json/read.ts";
import type { JsonText } from "./json/text.ts";

interface Schema {
  readonly type?: string | readonly string[];
  readonly not?: object;
  readonly enum?: readonly unknown[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly items?: Schema;
  readonly minItems?: number;
  readonly maxItems?: number;
}

/** Returns a stand-in for `text`. The stand-in passes the schema if and only if the real value would. */
type ToStandIn = (text: JsonText) => unknown;

const STAND_INS: Record<JsonKind, unknown> = {
  object: {},
  array: [],
  string: "",
  number: 0,
  true: true,
  false: false,
  null: null,
};

const MAX_ENUM_VALUE_LENGTH = 16;
/** The largest size of an enum value in JSON: a `\uXXXX` escape for each character, and two quotes. */
const MAX_ENUM_VALUE_BYTES = 6 * MAX_ENUM_VALUE_LENGTH + 2;

const ALWAYS_SUPPORTED_KEYWORDS = ["minItems", "maxItems", "title", "description"];
/** TypeBox's own markers, which check nothing. */
const TYPEBOX_MARKERS = ["~kind", "~optional", "~readonly", "~unsafe"];

/**
 * Returns a function that creates the stand-in for a message. That function takes the message's JSON text and
 * the text of each top-level field. Throws if the schema has a keyword for which a stand-in could give the
 * wrong result.
 */
export function compileStandIn(schema: Schema): (message: JsonObject) => unknown {
  // Paths within the schema are JSON Pointer fragments, in which "#" is the root.
  assertSupported(schema, "#");
  const toObject = compileProperties(schema, "#");
  return ({ text, fields }) => (kindOf(text) === "object" ? toObject(fields) : STAND_INS[kindOf(text)]);
}

function compileValue(schema: Schema, path: string): ToStandIn {
  assertSupported(schema, path);
  const { properties, items = {}, minItems, maxItems } = schema;
  const toObject = compileProperties(schema, path);
  // Without an `items` schema, only the number of elements matters, so each element becomes null.
  const toItem = schema.items ? compileValue(items, `${path}/items`) : () => null;
  const checksItems = minItems !== undefined || maxItems !== undefined || Object.keys(items).length > 0;
  // One element past the maximum is enough to make validation fail.
  const itemLimit = (maxItems ?? Number.POSITIVE_INFINITY) + 1;

  return (text) => {
    const kind = kindOf(text);
    if (kind === "object" && properties) {
      return toObject(readObject(text, (key) => Object.hasOwn(properties, key)).fields);
    }
    if (kind === "array" && checksItems) return readArray(text, itemLimit).map(toItem);
    if (kind === "string" && schema.enum && text.length <= MAX_ENUM_VALUE_BYTES) return parseScalar(text);
    return STAND_INS[kind];
  };
}

function compileProperties({ properties = {} }: Schema, path: string) {
  const converters = Object.entries(properties).map(
    ([key, schema]) => [key, compileValue(schema, `${path}/properties/${key}`)] as const,
  );
  return (fields: JsonObject["fields"]) => {
    const standIn: Record<string, unknown> = {};
    for (const [key, toStandIn] of converters) {
      const field = fields.get(key);
      if (field) standIn[key] = toStandIn(field);
    }
    return standIn;
  };
}

function assertSupported(schema: Schema, path: string): void {
  // TypeBox stores custom checks in properties that are not enumerable, which `Object.keys` would miss.
  const keyword = Object.getOwnPropertyNames(schema).find((each) => !isSupported(each, schema, path === "#"));
  if (keyword === undefined) return;
  throw new Error(
    `stand-in values cannot validate "${keyword}" at ${path}; add support for it to stand-in.ts, or change the schema`,
  );
}

function isSupported(keyword: string, schema: Schema, isRoot: boolean): boolean {
  switch (keyword) {
    case "type":
      // The root must be an object, because the elements of an array at the root are never read. `integer` is
      // unsupported because every number becomes 0, so even 1.5 would pass.
      return isRoot ? schema.type === "object" : ![schema.type].flat().includes("integer");
    case "not":
      // A stand-in is built without looking inside `not`, so only a simple check for null is supported.
      return JSON.stringify(schema.not) === '{"type":"null"}';
    case "enum":
      return (schema.enum ?? []).every(isSupportedEnumValue);
    case "required":
      // A stand-in object has only the fields that are listed in `properties`.
      return (schema.required ?? []).every((key) => Object.hasOwn(schema.properties ?? {}, key));
    case "items":
      return isSchemaObject(schema.items);
    case "properties":
      return Object.values(schema.properties ?? {}).every(isSchemaObject);
    case "additionalProperties":
      // A stand-in omits unknown fields. `MessageValidator` checks for them separately, but only at the root.
      return isRoot && Reflect.get(schema, keyword) === false;
    default:
      return ALWAYS_SUPPORTED_KEYWORDS.includes(keyword) || TYPEBOX_MARKERS.includes(keyword);
  }
}

function isSchemaObject(value: unknown): boolean {
  return typeof value === "object" && !Array.isArray(value);
}

/**
 * The stand-in for every long string is `""`, and for every number is 0. An enum that listed `""`, a long
 * string or a number could therefore give the wrong result.
 */
function isSupportedEnumValue(value: unknown): boolean {
  if (typeof value === "string") return value.length > 0 && value.length <= MAX_ENUM_VALUE_LENGTH;
  return value === null || typeof value === "boolean";
}
