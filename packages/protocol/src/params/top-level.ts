// Validates the `params` object itself. Its values are `Field` objects, which cache their own results.
import type { XSchema } from "typebox/schema";
import { allFields, kindOf, parseScalar, readArray } from "../json/read.ts";
import { decode, type JsonText } from "../json/text.ts";
import { type Assertion, allowedValues } from "./assertions.ts";
import { type Link, SchemaCompiler, type ValidationError, type Validator } from "./compiler.ts";
import { Field } from "./field.ts";
import { childrenOf, reachableFrom, type SchemaNode } from "./graph.ts";
import { IN_PLACE_KEYWORDS } from "./keywords.ts";
import { RESERVED_NAMES } from "./reserved-names.ts";
import { emptyObject } from "./values.ts";

/** Keywords that apply a subschema to the values of fields that they do not name. */
const WILDCARD_KEYWORDS = ["patternProperties", "additionalProperties", "unevaluatedProperties"];

const FIELD_COUNT = Symbol("field count");
type ParamsObject = Record<string, Field> & { [FIELD_COUNT]: number };

export class TopLevelValidator extends SchemaCompiler {
  /** The top-level names that the schema mentions. */
  readonly names: ReadonlySet<string>;
  readonly #values: SchemaCompiler;
  readonly #validator: Validator;
  readonly #nameTests: { test(name: string): boolean }[];
  readonly #wildcards: Validator[];

  /** `values` compiles the subschemas that apply to the values of fields. */
  constructor(root: SchemaNode, values: SchemaCompiler) {
    super();
    const nodes = reachableFrom([root], IN_PLACE_KEYWORDS);
    const compileAll = (...keywords: string[]) =>
      nodes.flatMap((node) => childrenOf(node, ...keywords)).map((node) => values.compile(node));
    const patterns = nodes.flatMap((node) => [...(node.children.get("patternProperties")?.keys() ?? [])]);
    this.names = new Set(nodes.flatMap(namesIn));
    this.#values = values;
    this.#nameTests = [
      ...patterns.map((pattern) => new RegExp(pattern, "u")),
      ...compileAll("propertyNames"),
    ];
    this.#wildcards = compileAll(...WILDCARD_KEYWORDS);
    this.#validator = this.compile(root);
  }

  isVisible(name: string): boolean {
    return this.names.has(name) || !RESERVED_NAMES.includes(name);
  }

  /** Among fields that the schema does not name, it cannot distinguish two that have the same signature. */
  signature(name: string, field: Field): string {
    const nameResults = this.#nameTests.map((each) => each.test(name));
    return [...nameResults, ...this.#wildcards.map((each) => field.satisfies(each))].join();
  }

  /**
   * Returns at most `limit` errors, or undefined if the params are valid. `fields` may omit an unnamed field
   * if it has another with the same signature. `count` includes the omitted fields.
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
      const { validator } = error.params as { validator: Validator };
      for (const inner of (fields.get(name)?.errors(validator) ?? []).slice(0, limit - errors.length))
        errors.push({ ...inner, path: [name, ...inner.path] });
    }
    return errors;
  }

  protected override subschema(keyword: string, node: SchemaNode, link: Link): XSchema {
    if (IN_PLACE_KEYWORDS.includes(keyword) || kindOf(node.text) !== "object")
      return super.subschema(keyword, node, link);
    const validator = this.#values.compile(node);
    // `propertyNames` is the only keyword that passes something other than a Field.
    const test = (value: unknown) =>
      value instanceof Field ? value.satisfies(validator) : validator.test(value);
    return keyword === "propertyNames"
      ? this.refinement("boolean", { test, params: {} })
      : this.refinement("subschema", { test, params: { validator } });
  }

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

  protected override exemptNames(): readonly string[] {
    return RESERVED_NAMES;
  }
}

function equalityTest(object: JsonText): (instance: ParamsObject) => boolean {
  const expected = [...allFields(object)].map(([name, text]) => [name, new Field(text).equalityKey] as const);
  return (instance) =>
    instance[FIELD_COUNT] === expected.length &&
    expected.every(([name, key]) => instance[name]?.equalityKey === key);
}

function namesIn({ keywords }: SchemaNode): string[] {
  const listed = (text: JsonText) =>
    readArray(text, Number.POSITIVE_INFINITY).map((name) => String(parseScalar(name)));
  return [...keywords].flatMap(([keyword, text]) => {
    if (keyword === "required") return listed(text);
    if (keyword === "const" || keyword === "enum")
      return allowedValues(keyword, text).flatMap((item) => [...allFields(item).keys()]);
    if (!["properties", "dependentRequired", "dependentSchemas", "dependencies"].includes(keyword)) return [];
    return [...allFields(text)].flatMap(([name, value]) => [name, ...listed(value)]);
  });
}
