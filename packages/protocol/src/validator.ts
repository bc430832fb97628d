import type { TLocalizedValidationError } from "typebox/error";
import { Compile, type Validator } from "typebox/schema";
import { type ErrorDetails, type FieldErrors, ShimmyError } from "./errors.ts";
import { type JsonObject, readObject } from "./json/read.ts";
import type { JsonText } from "./json/text.ts";
import { compileStandIn } from "./stand-in.ts";

interface ObjectSchema {
  readonly properties: Readonly<Record<string, object>>;
  readonly additionalProperties?: unknown;
}

export type FieldError = [field: string, message: string];

// These limits keep an error response small, whatever the request contains.
const MAX_UNKNOWN_FIELDS = 20;
const MAX_FIELD_NAME_LENGTH = 100;

/**
 * Validates messages, such as requests and results, against one schema. To keep start-up fast, the schema
 * is compiled on first use.
 */
export class MessageValidator {
  readonly #schema: ObjectSchema;
  readonly #knownKeys: readonly string[];
  readonly #forbidsUnknownKeys: boolean;
  #compiled: Validator | undefined;
  /** Reduces a message to a small value that can be validated in its place. See stand-in.ts. */
  #toStandIn: ((message: JsonObject) => unknown) | undefined;

  constructor(schema: ObjectSchema) {
    this.#schema = schema;
    this.#knownKeys = Object.keys(schema.properties);
    this.#forbidsUnknownKeys = schema.additionalProperties === false;
  }

  /**
   * Reads the fields that the schema lists, and `extraKeys`. If the schema forbids other fields, up to
   * `MAX_UNKNOWN_FIELDS` of the forbidden fields are read too, so that they can be reported.
   */
  readFields(text: JsonText, ...extraKeys: string[]): JsonObject {
    let unknownFieldsLeft = this.#forbidsUnknownKeys ? MAX_UNKNOWN_FIELDS : 0;
    return readObject(
      text,
      (key) => this.#knownKeys.includes(key) || extraKeys.includes(key) || unknownFieldsLeft-- > 0,
    );
  }

  /** Like `readFields`, but throws an `INVALID_REQUEST` error if the message is invalid. */
  readValidRequest(text: JsonText): JsonObject {
    const request = this.readFields(text);
    const errors = this.validateText(request);
    if (errors) throw invalidRequestError(errors);
    return request;
  }

  /**
   * Validates a message that `readFields` returned, whose fields are still JSON text. Returns undefined if
   * the message is valid.
   */
  validateText(message: JsonObject): FieldErrors | undefined {
    this.#toStandIn ??= compileStandIn(this.#schema);
    return this.#validate(this.#toStandIn(message), message.fields.keys());
  }

  /** Validates a JavaScript value, such as a parsed message. Returns undefined if the value is valid. */
  validateValue(value: unknown): FieldErrors | undefined {
    if (!isObject(value)) return this.#validate(value, []);
    // As in `JSON.stringify`, a field that is undefined counts as missing.
    const keys = Object.keys(value).filter((key) => value[key] !== undefined);
    const knownFields = keys.filter((key) => this.#knownKeys.includes(key)).map((key) => [key, value[key]]);
    return this.#validate(Object.fromEntries(knownFields), keys);
  }

  /**
   * `value` has only the fields that the schema lists. `keys` also has the message's unknown keys, so that
   * they can be reported.
   */
  #validate(value: unknown, keys: Iterable<string>): FieldErrors | undefined {
    const errors: FieldError[] = [];
    for (const key of this.#forbidsUnknownKeys ? keys : []) {
      if (errors.length === MAX_UNKNOWN_FIELDS) break;
      if (!this.#knownKeys.includes(key)) errors.push([key, "is not allowed"]);
    }
    this.#compiled ??= Compile<object>(this.#schema);
    // `Errors` returns the pair [isValid, errors].
    if (!this.#compiled.Check(value))
      errors.unshift(...this.#compiled.Errors(value)[1].flatMap(toFieldErrors));
    return errors.length > 0 ? groupByField(errors) : undefined;
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function invalidRequestError(fields: FieldErrors, option?: ErrorDetails["option"]): ShimmyError {
  return new ShimmyError("INVALID_REQUEST", "request validation error", {
    fields,
    ...(option && { option }),
  });
}

/** Converts a TypeBox error, which names its field with a path such as `/a/b`, to errors about `a.b`. */
function toFieldErrors(error: TLocalizedValidationError): FieldError[] {
  const path = error.instancePath.split("/").slice(1);
  if (error.keyword === "required") {
    return error.params.requiredProperties.map((name) => [[...path, name].join("."), "is required"]);
  }
  const field = path.join(".") || "(root)";
  if (error.keyword === "enum")
    return [[field, `must be one of ${error.params.allowedValues.map(String).join(", ")}`]];
  // The message schemas use `not` only to exclude null.
  return [[field, error.keyword === "not" ? "must not be null" : error.message]];
}

export function groupByField(errors: FieldError[]): FieldErrors {
  // A plain object would mishandle a field named `__proto__`.
  const messagesByField = new Map<string, string[]>();
  for (const [name, message] of errors) {
    const field = name.slice(0, MAX_FIELD_NAME_LENGTH);
    messagesByField.set(field, [...(messagesByField.get(field) ?? []), message]);
  }
  return Object.fromEntries(messagesByField);
}
