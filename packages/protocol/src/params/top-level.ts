// Validates the top level of `params` with TypeBox, a JSON Schema library. In the object that TypeBox checks,
// each value is wrapped in a `Field`. A `Field` caches its results, so validating similar params is cheap.
import type { XSchema } from "typebox/schema";
import { allFields, kindOf, parseScalar, readArray } from "../json/read.ts";
import { decode, type JsonText } from "../json/text.ts";
import { type Assertion, allowedValues } from "./assertions.ts";
import { type ResolveReference, SchemaCompiler, type ValidationError, type Validator } from "./compiler.ts";
import { Field } from "./field.ts";
import { childrenOf, reachableFrom, type SchemaNode } from "./graph.ts";
import { IN_PLACE_KEYWORDS } from "./keywords.ts";
import { RESERVED_NAMES } from "./reserved-names.ts";
import { emptyObject } from "./values.ts";

/** Keywords that apply a subschema to the values of fields without listing those fields by name. */
const WILDCARD_KEYWORDS = ["patternProperties", "additionalProperties", "unevaluatedProperties"];

/** Holds the number of fields in a `ParamsObject`, including any omitted ones (see `validate`). */
const FIELD_COUNT = Symbol("field count");
type ParamsObject = Record<string, Field> & { [FIELD_COUNT]: number };

export class TopLevelValidator extends SchemaCompiler {
  /** The top-level names that the schema mentions. */
  readonly mentionedNames: ReadonlySet<string>;
  readonly #valueCompiler: SchemaCompiler;
  readonly #validator: Validator;
  /** The `patternProperties` patterns and the `propertyNames` subschemas. */
  readonly #nameTests: { test(name: string): boolean }[];
  readonly #wildcardValidators: Validator[];

  /** `valueCompiler` compiles the subschemas that apply to the values of fields. */
  constructor(root: SchemaNode, valueCompiler: SchemaCompiler) {
    super();
    const nodes = reachableFrom([root], IN_PLACE_KEYWORDS);
    const compileAll = (...keywords: string[]) =>
      nodes.flatMap((node) => childrenOf(node, ...keywords)).map((node) => valueCompiler.compile(node));
    const patterns = nodes.flatMap((node) => [...(node.children.get("patternProperties")?.keys() ?? [])]);
    this.mentionedNames = new Set(nodes.flatMap(namesIn));
    this.#valueCompiler = valueCompiler;
    this.#nameTests = [
      ...patterns.map((pattern) => new RegExp(pattern, "u")),
      ...compileAll("propertyNames"),
    ];
    this.#wildcardValidators = compileAll(...WILDCARD_KEYWORDS);
    this.#validator = this.compile(root);
  }

  /**
   * Whether the schema applies to a field. A reserved field, such as `cases`, is hidden from the schema
   * unless the schema mentions that field by name.
   */
  isVisible(name: string): boolean {
    return this.mentionedNames.has(name) || !RESERVED_NAMES.includes(name);
  }

  /**
   * Returns a string that records which `#nameTests` the field's name passes, and which wildcard subschemas
   * its value satisfies. Two fields that the schema does not mention are interchangeable if they have the
   * same signature.
   */
  signature(name: string, field: Field): string {
    const nameResults = this.#nameTests.map((each) => each.test(name));
    return [...nameResults, ...this.#wildcardValidators.map((each) => field.satisfies(each))].join();
  }

  /**
   * Returns at most `limit` errors, or undefined if the params are valid. A field that the schema does not
   * mention may be omitted from `fields`, as long as another such field with the same signature is included.
   * `count` is the number of fields, including the omitted ones.
   */
  validate(fields: ReadonlyMap<string, Field>, count: number, limit: number): ValidationError[] | undefined {
    const instance = Object.assign(emptyObject<Field>(), { [FIELD_COUNT]: count });
    for (const [name, field] of fields) instance[name] = field;
    if (this.#validator.test(instance)) return undefined;

    const errors: ValidationError[] = [];
    for (const error of this.#validator.errors(instance, limit)) {
      if (errors.length >= limit) break;
      const [name = ""] = error.path;
      if (error.keyword !== "subschema") {
        errors.push(error);
        continue;
      }
      // A "subschema" error only says that a field's value is invalid. The field supplies the detailed
      // errors.
      const { validator } = error.params as { validator: Validator };
      for (const inner of (fields.get(name)?.errors(validator) ?? []).slice(0, limit - errors.length))
        errors.push({ ...inner, path: [name, ...inner.path] });
    }
    return errors;
  }

  protected override subschema(
    keyword: string,
    node: SchemaNode,
    resolveReference: ResolveReference,
  ): XSchema {
    if (IN_PLACE_KEYWORDS.includes(keyword) || kindOf(node.text) !== "object")
      return super.subschema(keyword, node, resolveReference);
    const validator = this.#valueCompiler.compile(node);
    // `propertyNames` tests a field's name, which is a string. Every other keyword tests a `Field`.
    const test = (value: unknown) =>
      value instanceof Field ? value.satisfies(validator) : validator.test(value);
    // TypeBox uses the keyword "boolean" for a value that a `false` schema rejects. An invalid name gets that
    // keyword too, so that its message is "is not allowed". An invalid value gets a "subschema" error, which
    // `validate` replaces with the field's own errors.
    return keyword === "propertyNames"
      ? this.refinement("boolean", { test, params: {} })
      : this.refinement("subschema", { test, params: { validator } });
  }

  /**
   * Replaces the keywords that count an object's fields or compare whole objects. TypeBox would not count the
   * omitted fields, and cannot compare `Field` values.
   */
  protected override assertion(keyword: string, text: JsonText): Assertion | undefined {
    if (keyword === "minProperties" || keyword === "maxProperties") {
      const limit = Number(decode(text));
      const accepts = (count: number) => (keyword === "minProperties" ? count >= limit : count <= limit);
      return {
        test: (value) => accepts((value as ParamsObject)[FIELD_COUNT]),
        params: { limit: decode(text) },
      };
    }
    if (keyword === "const" || keyword === "enum") {
      const allowed = allowedValues(keyword, text);
      const tests = allowed.filter((item) => kindOf(item) === "object").map(equalityTest);
      return {
        test: (value) => tests.some((isEqual) => isEqual(value as ParamsObject)),
        params: { allowedValues: allowed.map(decode) },
      };
    }
    return super.assertion(keyword, text);
  }

  /** The reserved fields are allowed even if the schema forbids additional properties. */
  protected override exemptNames(): readonly string[] {
    return RESERVED_NAMES;
  }
}

/** Returns a function that tests whether the params equal `object`. */
function equalityTest(object: JsonText): (instance: ParamsObject) => boolean {
  const expected = [...allFields(object)].map(([name, text]) => [name, new Field(text).equalityKey] as const);
  return (instance) =>
    instance[FIELD_COUNT] === expected.length &&
    expected.every(([name, key]) => instance[name]?.equalityKey === key);
}

/** Returns the property names that one schema mentions, not counting its subschemas. */
function namesIn({ keywords }: SchemaNode): string[] {
  const listed = (text: JsonText) =>
    readArray(text, Number.POSITIVE_INFINITY).map((name) => String(parseScalar(name)));
  return [...keywords].flatMap(([keyword, text]) => {
    if (keyword === "required") return listed(text);
    if (keyword === "const" || keyword === "enum")
      return allowedValues(keyword, text).flatMap((item) => [...allFields(item).keys()]);
    if (!["properties", "dependentRequired", "dependentSchemas", "dependencies"].includes(keyword)) return [];
    // Each key is a name. Under `dependentRequired` and `dependencies`, a value can list more names. Any
    // other value is a subschema, for which `listed` returns nothing.
    return [...allFields(text)].flatMap(([name, value]) => [name, ...listed(value)]);
  });
}
