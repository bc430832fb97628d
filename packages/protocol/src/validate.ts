import type { TLocalizedValidationError } from "typebox/error";
import { Compile, type Validator } from "typebox/schema";
import { type JsonKind, type JsonObject, kindOf, readObject } from "./json/outline.ts";
import type { JsonText } from "./json/text.ts";

export type Fields = Record<string, string[]>;

interface ObjectSchema {
  readonly properties: object;
  readonly additionalProperties?: unknown;
}

const MOST_UNKNOWN_FIELDS = 20;
const LONGEST_FIELD_NAME = 100;

// The schemas ask only what kind each member is, so a stand-in spares parsing megabytes.
const STAND_INS: Record<JsonKind, unknown> = {
  object: {},
  array: [],
  string: "",
  number: 0,
  true: true,
  false: false,
  null: null,
};

/** Checks JSON text against one of the message schemas, which is compiled at its first use. */
export class Shape {
  readonly #schema: ObjectSchema;
  #validator: Validator | undefined;

  constructor(schema: ObjectSchema) {
    this.#schema = schema;
  }

  /** Finds the members that the schema names, and the first few that it forbids. */
  read(text: JsonText, ...alsoWanted: string[]): JsonObject {
    let room = this.#schema.additionalProperties === false ? MOST_UNKNOWN_FIELDS : 0;
    return readObject(text, (key) => this.#knows(key) || alsoWanted.includes(key) || room-- > 0);
  }

  /** The messages for each faulty field, if any. `deeper` has stand-ins for members that need more detail. */
  faults({ text, members }: JsonObject, deeper?: object): Fields | undefined {
    const faults: [field: string, message: string][] = [];
    const known: Record<string, unknown> = {};
    for (const [key, member] of members) {
      if (this.#knows(key)) known[key] = STAND_INS[kindOf(member)];
      else if (this.#schema.additionalProperties === false) {
        faults.push([key.slice(0, LONGEST_FIELD_NAME), "is not allowed"]);
      }
    }
    const value = kindOf(text) === "object" ? Object.assign(known, deeper) : STAND_INS[kindOf(text)];
    this.#validator ??= Compile<object>(this.#schema);
    if (!this.#validator.Check(value)) faults.unshift(...this.#validator.Errors(value)[1].flatMap(describe));
    return faults.length > 0 ? groupByField(faults) : undefined;
  }

  #knows(key: string): boolean {
    return Object.hasOwn(this.#schema.properties, key);
  }
}

function describe(error: TLocalizedValidationError): [field: string, message: string][] {
  const path = error.instancePath.split("/").slice(1);
  if (error.keyword === "required") {
    return error.params.requiredProperties.map((name) => [[...path, name].join("."), "is required"]);
  }
  return [[path.join(".") || "(root)", error.keyword === "not" ? "must not be null" : error.message]];
}

function groupByField(faults: [field: string, message: string][]): Fields {
  // A Map, since a caller may name a field `__proto__`.
  const fields = new Map<string, string[]>();
  for (const [field, message] of faults) fields.set(field, [...(fields.get(field) ?? []), message]);
  return Object.fromEntries(fields);
}
