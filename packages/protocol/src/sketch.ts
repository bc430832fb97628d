// A schema asks little of most values, so a small stand-in is checked in place of megabytes.
import { type JsonKind, kindOf, readArray, readObject, scalarOf } from "./json/outline.ts";
import type { JsonText } from "./json/text.ts";

/** The keywords that look inside a value. */
interface Schema {
  readonly properties?: object;
  readonly items?: Schema;
  readonly maxItems?: number;
  readonly enum?: readonly unknown[];
}

const STAND_INS: Record<JsonKind, unknown> = {
  object: {},
  array: [],
  string: "",
  number: 0,
  true: true,
  false: false,
  null: null,
};
const LONGEST_CHOICE = 100;

/** A value that passes or fails the schema just as the text would. */
export function sketch(text: JsonText, schema: Schema): unknown {
  const { properties, items, maxItems } = schema;
  const kind = kindOf(text);
  if (kind === "object" && properties) {
    return sketchMembers(readObject(text, (key) => Object.hasOwn(properties, key)).members, properties);
  }
  if (kind === "array" && (maxItems || Object.keys(items ?? {}).length > 0)) {
    const elements = readArray(text, (maxItems ?? Number.POSITIVE_INFINITY) + 1);
    return elements.map((element) => sketch(element, items ?? {}));
  }
  return kind === "string" && schema.enum && text.length < LONGEST_CHOICE ? scalarOf(text) : STAND_INS[kind];
}

export function sketchMembers(members: ReadonlyMap<string, JsonText>, properties: object): object {
  const sketched: Record<string, unknown> = {};
  for (const key in properties) {
    const member = members.get(key);
    if (member) sketched[key] = sketch(member, properties[key as keyof object]);
  }
  return sketched;
}
