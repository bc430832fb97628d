import type { TLocalizedValidationError } from "typebox/error";
import { Compile, type Validator } from "typebox/schema";
import { ShimmyError } from "./errors.ts";
import { type JsonObject, kindOf, readObject } from "./json/outline.ts";
import type { JsonText } from "./json/text.ts";
import { sketch, sketchMembers } from "./sketch.ts";

export type Fields = Record<string, string[]>;

interface ObjectSchema {
  readonly properties: object;
  readonly additionalProperties?: unknown;
}

const MOST_UNKNOWN_FIELDS = 20;
const LONGEST_FIELD_NAME = 100;

/** Checks JSON text against one of the message schemas, which is compiled at its first use. */
export class Shape {
  readonly #schema: ObjectSchema;
  readonly #names: readonly string[];
  readonly #isClosed: boolean;
  #validator: Validator | undefined;

  constructor(schema: ObjectSchema) {
    this.#schema = schema;
    this.#names = Object.keys(schema.properties);
    this.#isClosed = schema.additionalProperties === false;
  }

  /** Finds the members that the schema names, and the first few that it forbids. */
  read(text: JsonText, ...alsoWanted: string[]): JsonObject {
    let room = this.#isClosed ? MOST_UNKNOWN_FIELDS : 0;
    return readObject(text, (key) => this.#names.includes(key) || alsoWanted.includes(key) || room-- > 0);
  }

  /** Like `read`, but throws if the request is not valid. */
  readRequest(text: JsonText): JsonObject {
    const request = this.read(text);
    const fields = this.faults(request);
    if (fields) throw invalidRequest(fields);
    return request;
  }

  /** The messages for each faulty field, if any. */
  faults({ text, members }: JsonObject): Fields | undefined {
    const faults: [field: string, message: string][] = [];
    for (const key of this.#isClosed ? members.keys() : []) {
      if (!this.#names.includes(key)) faults.push([key, "is not allowed"]);
    }
    const value =
      kindOf(text) === "object" ? sketchMembers(members, this.#schema.properties) : sketch(text, {});
    this.#validator ??= Compile<object>(this.#schema);
    if (!this.#validator.Check(value)) faults.unshift(...this.#validator.Errors(value)[1].flatMap(describe));
    return faults.length > 0 ? groupByField(faults) : undefined;
  }
}

export function invalidRequest(fields: Fields): ShimmyError {
  return new ShimmyError("INVALID_REQUEST", "request validation error", { fields });
}

function describe(error: TLocalizedValidationError): [field: string, message: string][] {
  const path = error.instancePath.split("/").slice(1);
  if (error.keyword === "required") {
    return error.params.requiredProperties.map((name) => [[...path, name].join("."), "is required"]);
  }
  const field = path.join(".") || "(root)";
  if (error.keyword === "enum")
    return [[field, `must be one of ${error.params.allowedValues.map(String).join(", ")}`]];
  return [[field, error.keyword === "not" ? "must not be null" : error.message]];
}

export function groupByField(faults: [field: string, message: string][]): Fields {
  // A Map, since a caller may name a field `__proto__`.
  const fields = new Map<string, string[]>();
  for (const [name, message] of faults) {
    const field = name.slice(0, LONGEST_FIELD_NAME);
    fields.set(field, [...(fields.get(field) ?? []), message]);
  }
  return Object.fromEntries(fields);
}
