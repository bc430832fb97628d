// Compiles a function's JSON Schema for `params` with TypeBox. The schema is first rewritten, to avoid the
// keywords that TypeBox evaluates inexactly or incorrectly.
import type { TValidationError } from "typebox/error";
import { Compile, Errors, type XSchema } from "typebox/schema";
import { Settings } from "typebox/system";
import { kindOf } from "../json/read.ts";
import type { JsonText } from "../json/text.ts";
import { type Assertion, exactAssertion } from "./assertions.ts";
import type { SchemaNode } from "./graph.ts";
import { PLAIN_KEYWORDS, SCHEMA_ARRAY_KEYWORDS, SCHEMA_KEYWORDS } from "./keywords.ts";
import { splitPointer } from "./pointer.ts";
import { approximateNumber, emptyObject, parseValue } from "./values.ts";
import { applyWorkarounds } from "./workarounds.ts";

export interface ValidationError {
  /** The JSON Schema keyword that failed, such as `minimum`. */
  readonly keyword: string;
  /** The keys and indexes that lead to the invalid value. */
  readonly path: readonly string[];
  /** Details for the error message, such as the keyword's limit. These are not a request's `params`. */
  readonly params: object;
}

export interface Validator {
  test(value: unknown): boolean;
  /** Returns at most `limit` errors. The list may be empty if the invalid value is nested too deeply. */
  errors(value: unknown, limit: number): ValidationError[];
}

/** Returns the schema to use in place of a reference to `target`. */
export type ResolveReference = (target: SchemaNode) => XSchema;

export class SchemaCompiler {
  /** The rewritten schemas that references point to, keyed by the URIs that `#referByUri` gives them. */
  readonly #targetsByUri: Record<string, XSchema> = {};
  /**
   * The results of `#inlineTarget`. Each is an `allOf` wrapper that is stored before it is filled, so that a
   * target can refer to itself.
   */
  readonly #inlinedTargets = new Map<SchemaNode, { allOf: XSchema[] }>();
  /**
   * A refinement is a custom check in TypeBox, and its error can only be a string. Each refinement therefore
   * reports an index into this array, which holds the full error.
   */
  readonly #refinementErrors: Omit<ValidationError, "path">[] = [];
  readonly #validators = new Map<SchemaNode, Validator>();

  compile(node: SchemaNode): Validator {
    const known = this.#validators.get(node);
    if (known) return known;
    const compiled = Compile(this.#targetsByUri, this.#rewrite(node, this.#referByUri));
    const validator: Validator = {
      test: (value) => compiled.Check(value),
      errors: (value, limit) =>
        collectErrors(limit, () => Errors(this.#inlineTarget(node), value)[1]).map((error) => ({
          ...this.#expandRefinementError(error),
          path: splitPointer(error.instancePath),
        })),
    };
    this.#validators.set(node, validator);
    return validator;
  }

  /** Returns shimmy's own check for a keyword whose value is `text`, or undefined to use TypeBox's check. */
  protected assertion(keyword: string, text: JsonText): Assertion | undefined {
    return exactAssertion(keyword, text);
  }

  /** Rewrites a subschema that appears under a keyword. A subclass can treat some keywords differently. */
  protected subschema(_keyword: string, node: SchemaNode, resolveReference: ResolveReference): XSchema {
    return this.#rewrite(node, resolveReference);
  }

  /** Returns the property names that `additionalProperties` and `unevaluatedProperties` must not apply to. */
  protected exemptNames(): readonly string[] {
    return [];
  }

  /** Returns a schema that runs the assertion as a refinement. */
  protected refinement(keyword: string, { test, params }: Assertion): XSchema {
    const index = this.#refinementErrors.push({ keyword, params }) - 1;
    return { "~refine": [{ check: test, error: () => String(index) }] };
  }

  #expandRefinementError(error: TValidationError): Omit<ValidationError, "path"> {
    if (error.keyword !== "~refine") return error;
    return this.#refinementErrors[Number(error.params.message)] ?? error;
  }

  #rewrite(node: SchemaNode, resolveReference: ResolveReference): XSchema {
    // A schema may be just `true` or `false`.
    if (kindOf(node.text) !== "object") return kindOf(node.text) === "true";
    const schema: Record<string, unknown> = {};
    const allOf: XSchema[] = node.references.map(resolveReference);
    for (const [keyword, text] of node.keywords) {
      const assertion = this.assertion(keyword, text);
      if (assertion) allOf.push(this.refinement(keyword, assertion));
      else if (PLAIN_KEYWORDS.includes(keyword) || keyword === "type" || keyword === "dependencies")
        schema[keyword] = parseValue(text, approximateNumber);
    }
    for (const [keyword, children] of node.children) {
      const entries = [...children].map(
        ([name, child]) => [name, this.subschema(keyword, child, resolveReference)] as const,
      );
      const subschemas = entries.map(([, subschema]) => subschema);
      if (keyword === "allOf") allOf.push(...subschemas);
      else if (SCHEMA_KEYWORDS.includes(keyword)) schema[keyword] = subschemas[0];
      else if (SCHEMA_ARRAY_KEYWORDS.includes(keyword)) schema[keyword] = subschemas;
      // The remaining keywords map names to subschemas. `dependencies` may also map a name to an array of
      // names. The first loop copied those entries into `schema`, and this merge keeps them.
      else schema[keyword] = Object.assign(emptyObject(), schema[keyword], Object.fromEntries(entries));
    }
    if ("additionalProperties" in schema || "unevaluatedProperties" in schema) {
      // Neither keyword applies to a name that is listed in `properties`.
      const exempt = Object.fromEntries(this.exemptNames().map((name) => [name, true]));
      schema.properties = Object.assign(emptyObject(), exempt, schema.properties);
    }
    return applyWorkarounds({ ...schema, allOf });
  }

  /**
   * Replaces a reference with a `$ref` to an entry in `#targetsByUri`. This form is used to compile the
   * schema.
   */
  readonly #referByUri: ResolveReference = (target) => {
    const uri = `urn:node:${target.id}`;
    if (!(uri in this.#targetsByUri)) {
      // The placeholder ends the recursion when the target refers to itself.
      this.#targetsByUri[uri] = true;
      this.#targetsByUri[uri] = this.#rewrite(target, this.#referByUri);
    }
    return { $ref: uri };
  };

  /**
   * Replaces a reference with its target. This form is used to collect errors, which TypeBox does by
   * interpreting the schema. The interpreter is slow to follow a `$ref`. Inlining turns a recursive schema
   * into a cyclic object, which the interpreter accepts.
   */
  readonly #inlineTarget: ResolveReference = (target) => {
    let schema = this.#inlinedTargets.get(target);
    if (!schema) {
      schema = { allOf: [] };
      this.#inlinedTargets.set(target, schema);
      schema.allOf.push(this.#rewrite(target, this.#inlineTarget));
    }
    return schema;
  };
}

function collectErrors(limit: number, collect: () => TValidationError[]): TValidationError[] {
  // The limit is a global setting, so it is restored for other users of TypeBox.
  const { maxErrors } = Settings.Get();
  Settings.Set({ maxErrors: limit });
  try {
    return collect();
  } catch (error) {
    // Collecting errors needs much more stack than checking does, so a deeply nested value may overflow the
    // stack here. The value has already failed the check, so only the details are lost.
    if (error instanceof RangeError) return [];
    throw error;
  } finally {
    Settings.Set({ maxErrors });
  }
}
