// Loads a function's JSON Schema for `params`. This module is a separate entry point of the package, so that
// its large amount of code is loaded only for the few functions that have a schema.
import { Errors, Meta } from "typebox/schema";
import { ShimmyError } from "../errors.ts";
import { parseJson } from "../json/parse.ts";
import { kindOf } from "../json/read.ts";
import type { JsonText } from "../json/text.ts";
import { groupByField } from "../validator.ts";
import type { CheckParams, CheckResult, FieldMap } from "./check.ts";
import { SchemaCompiler } from "./compiler.ts";
import { completeObject, defaultsFor, findProperties, type Properties, type Property } from "./defaults.ts";
import { SchemaDocument } from "./document.ts";
import { Field, MAX_ERRORS } from "./field.ts";
import { findLoops, linkSchema } from "./graph.ts";
import { IncrementalValidator } from "./incremental-validator.ts";
import { translatorFor } from "./languages.ts";
import { describeErrors } from "./messages.ts";
import { TopLevelValidator } from "./top-level.ts";
import { approximateNumber, parseValue } from "./values.ts";
import { findWarnings } from "./warnings.ts";

const MAX_SCHEMA_DEPTH = 64;
/**
 * The limit on errors for each element of `params.cases`. It is low, because there can be hundreds of cases.
 */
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
  /** A message for each unknown keyword or format. JSON Schema allows these, but they check nothing. */
  readonly warnings: readonly string[];
  /** The path of each endless loop, such as `# -> #/anyOf/0 -> #`. A request that reaches one fails. */
  readonly loops: readonly string[];
  readonly #validator: TopLevelValidator;
  readonly #properties: Properties;
  /** Every property name in the schema, at any depth. */
  readonly #declaredNames: ReadonlySet<string>;

  /**
   * `bytes` is the content of the schema file, in any encoding that is allowed for a request body. Throws if
   * the schema cannot be used.
   */
  constructor(bytes: Uint8Array) {
    // `parseJson` modifies its input, so it is given a copy.
    this.text = parseJson(new Uint8Array(bytes), MAX_SCHEMA_DEPTH);
    assertIsSchema(this.text);
    const { root, subschemas } = new SchemaDocument(this.text);
    const graph = linkSchema(root);
    const compiler = new SchemaCompiler();
    const { topLevel, all } = findProperties(graph);
    this.warnings = findWarnings(subschemas);
    this.loops = [...new Set(findLoops(graph).map((loop) => `#${loop.join(" -> #")}`))];
    this.#validator = new TopLevelValidator(graph, compiler);
    this.#properties = topLevel;
    this.#declaredNames = new Set(
      subschemas.flatMap(({ children }) => [...(children.get("properties")?.keys() ?? [])]),
    );

    for (const property of all) this.#explainOverflow(() => assertValidDefault(property, compiler));
  }

  /**
   * Returns the `checkParams` argument for `parseRequest`. `acceptLanguage` is the request's
   * `Accept-Language` header, which selects the language of the error messages.
   */
  checker(acceptLanguage?: string): CheckParams {
    const prepare = (params: FieldMap) => this.#prepare(params, acceptLanguage);
    // `CheckParams` is a function with a `prepare` property. A direct call checks the request's own `params`,
    // with nothing overridden by a case.
    return Object.assign((params: FieldMap) => prepare(params)(new Map()), { prepare });
  }

  /**
   * Returns a function that validates `params` after applying `changes`. The changes are the fields that one
   * element of `params.cases` overrides, and are empty when the request's own params are checked.
   */
  #prepare(params: FieldMap, acceptLanguage: string | undefined): (changes: FieldMap) => CheckResult {
    const requestDefaults = defaultsFor(this.#properties, params);
    const validator = new IncrementalValidator(this.#validator, new Map([...params, ...requestDefaults]));
    return (changes) => {
      const defaults = new Map(requestDefaults);
      const completedChanges = new Map(changes);
      // A case replaces the whole value of a field. Any defaults that were added to the request's value are
      // therefore dropped. If the case's value is an object, its own missing defaults are added.
      for (const [name, value] of changes) {
        const property = this.#properties.get(name);
        const completed = property && completeObject(property.properties, value);
        if (completed) for (const map of [defaults, completedChanges]) map.set(name, completed);
        else defaults.delete(name);
      }
      const limit = changes.size > 0 ? MAX_CASE_ERRORS : MAX_ERRORS;
      const errors = this.#explainOverflow(() => validator.validate(completedChanges, limit));
      if (!errors) return { defaults };
      // The errors are lost if the stack overflows while they are collected.
      if (errors.length === 0 && this.loops.length > 0) throw this.#loopError();
      const messages = describeErrors(errors, this.#declaredNames, limit, translatorFor(acceptLanguage));
      return { faults: groupByField(messages) };
    };
  }

  /** A value that reaches one of the schema's loops overflows the stack, which throws a `RangeError`. */
  #explainOverflow<T>(validate: () => T): T {
    try {
      return validate();
    } catch (error) {
      throw error instanceof RangeError && this.loops.length > 0 ? this.#loopError() : error;
    }
  }

  #loopError(): ShimmyError {
    const message = `the function's params schema has an endless loop: ${this.loops.join(", and ")}`;
    return new ShimmyError("INTERNAL_ERROR", message, { option: "paramsSchema" });
  }
}

function assertIsSchema(text: JsonText): void {
  if (kindOf(text) !== "object") throw new Error("the schema is not an object");
  const metaSchema = Meta["https://json-schema.org/draft/2020-12/schema"];
  // `Errors` returns the pair [isValid, errors].
  const [error] = Errors(metaSchema, parseValue(text, approximateNumber))[1];
  if (error)
    throw new Error(`the schema is not valid JSON Schema (2020-12): ${error.instancePath} ${error.message}`);
}

/**
 * Rejects an invalid default when the schema is loaded. Otherwise clients would get validation errors for a
 * value that they never sent.
 */
function assertValidDefault({ path, defaultValue, schemas }: Property, compiler: SchemaCompiler): void {
  if (!defaultValue) return;
  const field = new Field(defaultValue);
  const failed = schemas.map((schema) => compiler.compile(schema)).find((each) => !field.satisfies(each));
  if (!failed) return;
  const name = path.join(".");
  // Only the first error is reported. `describeErrors` filters some errors out, so it may return none.
  const [[errorPath, message] = ["params", "is not valid"]] = describeErrors(
    field.errors(failed),
    new Set(),
    1,
  );
  // `describeErrors` starts every path with "params", which here stands for the default value itself.
  const innerPath = errorPath.slice("params".length);
  const detail = innerPath ? `is not valid: ${name}${innerPath} ${message}` : message;
  throw new Error(`the default of ${JSON.stringify(name)} ${detail}`);
}
