// An author's JSON Schema for `params`. This is a separate entry point because it is large and optional.
import { Errors, Meta } from "typebox/schema";
import { parseJson } from "../json/parse.ts";
import { kindOf } from "../json/read.ts";
import type { JsonText } from "../json/text.ts";
import { groupByField } from "../validator.ts";
import type { CheckParams, CheckResult, FieldMap } from "./check.ts";
import { SchemaCompiler } from "./compiler.ts";
import { completeObject, defaultsFor, findProperties, type Properties, type Property } from "./defaults.ts";
import { SchemaDocument } from "./document.ts";
import { Field, MAX_ERRORS } from "./field.ts";
import { linkSchema } from "./graph.ts";
import { translatorFor } from "./languages.ts";
import { describeErrors } from "./messages.ts";
import { RequestValidator } from "./request-validator.ts";
import { TopLevelValidator } from "./top-level.ts";
import { approximateNumber, parseValue } from "./values.ts";
import { findWarnings } from "./warnings.ts";

const MAX_DEPTH = 64;
/** Fewer errors are reported for the params of an entry in `params.cases`, because there can be hundreds. */
const MAX_CASE_ERRORS = 20;

/**
 * Validates the `params` of requests, and adds their defaults.
 *
 * @example
 * const schema = new ParamsSchema(await readFile("params.schema.json"));
 * const request = parseRequest("eval", body, "utf-8", schema.checker("de"));
 */
export class ParamsSchema {
  /** The schema as compact JSON, from which another thread can construct its own instance. */
  readonly text: JsonText;
  /** A message for each unknown keyword or format. These are valid JSON Schema, but they check nothing. */
  readonly warnings: readonly string[];
  readonly #validator: TopLevelValidator;
  readonly #properties: Properties;
  /** Every property name in the schema, at any depth. */
  readonly #declaredNames: ReadonlySet<string>;

  /** Accepts a file's bytes in any encoding that a request may have. Throws if the schema cannot be used. */
  constructor(bytes: Uint8Array) {
    this.text = parseJson(new Uint8Array(bytes), MAX_DEPTH);
    assertIsSchema(this.text);
    const { root, subschemas } = new SchemaDocument(this.text);
    const graph = linkSchema(root);
    const compiler = new SchemaCompiler();
    const { topLevel, all } = findProperties(graph);
    this.warnings = findWarnings(subschemas);
    this.#validator = new TopLevelValidator(graph, compiler);
    this.#properties = topLevel;
    this.#declaredNames = new Set(
      subschemas.flatMap(({ children }) => [...(children.get("properties")?.keys() ?? [])]),
    );

    for (const property of all) assertValidDefault(property, compiler);
  }

  /** Returns the last argument for `parseRequest`. Its messages follow the `Accept-Language` header. */
  checker(acceptLanguage?: string): CheckParams {
    const prepare = (params: FieldMap) => this.#prepare(params, acceptLanguage);
    return Object.assign((params: FieldMap) => prepare(params)(new Map()), { prepare });
  }

  /** Returns a function that validates `params` with `changes`, the fields that one case overrides. */
  #prepare(params: FieldMap, acceptLanguage: string | undefined): (changes: FieldMap) => CheckResult {
    const requestDefaults = defaultsFor(this.#properties, params);
    const validator = new RequestValidator(this.#validator, new Map([...params, ...requestDefaults]));
    return (changes) => {
      const defaults = new Map(requestDefaults);
      const completedChanges = new Map(changes);
      for (const [name, value] of changes) {
        const property = this.#properties.get(name);
        const completed = property && completeObject(property.properties, value);
        if (completed) for (const map of [defaults, completedChanges]) map.set(name, completed);
        else defaults.delete(name);
      }
      const limit = changes.size > 0 ? MAX_CASE_ERRORS : MAX_ERRORS;
      const errors = validator.validate(completedChanges, limit);
      if (!errors) return { defaults };
      const messages = describeErrors(errors, this.#declaredNames, limit, translatorFor(acceptLanguage));
      return { faults: groupByField(messages) };
    };
  }
}

function assertIsSchema(text: JsonText): void {
  if (kindOf(text) !== "object") throw new Error("the schema is not an object");
  const metaSchema = Meta["https://json-schema.org/draft/2020-12/schema"];
  const [error] = Errors(metaSchema, parseValue(text, approximateNumber))[1];
  if (error)
    throw new Error(`the schema is not valid JSON Schema (2020-12): ${error.instancePath} ${error.message}`);
}

/** An invalid default would fail requests with an error that blames the caller. */
function assertValidDefault({ path, defaultValue, schemas }: Property, compiler: SchemaCompiler): void {
  if (!defaultValue) return;
  const field = new Field(defaultValue);
  const failed = schemas.map((schema) => compiler.compile(schema)).find((each) => !field.satisfies(each));
  if (!failed) return;
  const name = path.join(".");
  const [[place, message] = ["params", "is not valid"]] = describeErrors(field.errors(failed), new Set(), 1);
  const innerPath = place.slice("params".length);
  const detail = innerPath ? `is not valid: ${name}${innerPath} ${message}` : message;
  throw new Error(`the default of ${JSON.stringify(name)} ${detail}`);
}
