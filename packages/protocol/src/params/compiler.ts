// Rewrites an author's schema as one that TypeBox evaluates correctly, and compiles it.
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
  readonly keyword: string;
  readonly path: readonly string[];
  readonly params: object;
}

export interface Validator {
  test(value: unknown): boolean;
  /** May be empty for an invalid value that is nested too deeply. */
  errors(value: unknown, limit: number): ValidationError[];
}

/** Returns the schema that stands for a reference to the target. */
export type Link = (target: SchemaNode) => XSchema;

export class SchemaCompiler {
  /** The rewritten targets of references, by the URIs under which TypeBox looks them up. */
  readonly #targets: Record<string, XSchema> = {};
  readonly #inlinedTargets = new Map<SchemaNode, { allOf: XSchema[] }>();
  /** A refinement can only report a string, so it reports its index in this array. */
  readonly #refinementErrors: Omit<ValidationError, "path">[] = [];
  readonly #validators = new Map<SchemaNode, Validator>();

  compile(node: SchemaNode): Validator {
    const known = this.#validators.get(node);
    if (known) return known;
    const compiled = Compile(this.#targets, this.#rewrite(node, this.#linkByUri));
    const validator: Validator = {
      test: (value) => compiled.Check(value),
      errors: (value, limit) =>
        collectErrors(limit, () => Errors(this.#linkDirectly(node), value)[1]).map((error) => ({
          ...((error.keyword === "~refine" && this.#refinementErrors[Number(error.params.message)]) || error),
          path: splitPointer(error.instancePath),
        })),
    };
    this.#validators.set(node, validator);
    return validator;
  }

  /** Returns the assertion that replaces a keyword, or undefined to leave the keyword to TypeBox. */
  protected assertion(keyword: string, text: JsonText): Assertion | undefined {
    return exactAssertion(keyword, text);
  }

  protected subschema(_keyword: string, node: SchemaNode, link: Link): XSchema {
    return this.#rewrite(node, link);
  }

  /** Returns the property names that `additionalProperties` and `unevaluatedProperties` must not apply to. */
  protected exemptNames(): readonly string[] {
    return [];
  }

  /** Returns a schema that runs the assertion through TypeBox's hook for custom checks. */
  protected refinement(keyword: string, { test, params }: Assertion): XSchema {
    const index = this.#refinementErrors.push({ keyword, params }) - 1;
    return { "~refine": [{ check: test, error: () => String(index) }] };
  }

  #rewrite(node: SchemaNode, link: Link): XSchema {
    if (kindOf(node.text) !== "object") return kindOf(node.text) === "true";
    const schema: Record<string, unknown> = {};
    const allOf: XSchema[] = node.references.map(link);
    for (const [keyword, text] of node.keywords) {
      const assertion = this.assertion(keyword, text);
      if (assertion) allOf.push(this.refinement(keyword, assertion));
      else if (PLAIN_KEYWORDS.includes(keyword) || keyword === "type" || keyword === "dependencies")
        schema[keyword] = parseValue(text, approximateNumber);
    }
    for (const [keyword, children] of node.children) {
      const entries = [...children].map(
        ([name, child]) => [name, this.subschema(keyword, child, link)] as const,
      );
      const subschemas = entries.map(([, subschema]) => subschema);
      if (keyword === "allOf") allOf.push(...subschemas);
      else if (SCHEMA_KEYWORDS.includes(keyword)) schema[keyword] = subschemas[0];
      else if (SCHEMA_ARRAY_KEYWORDS.includes(keyword)) schema[keyword] = subschemas;
      else schema[keyword] = Object.assign(emptyObject(), schema[keyword], Object.fromEntries(entries));
    }
    if ("additionalProperties" in schema || "unevaluatedProperties" in schema) {
      const exempt = Object.fromEntries(this.exemptNames().map((name) => [name, true]));
      schema.properties = Object.assign(emptyObject(), exempt, schema.properties);
    }
    return applyWorkarounds({ ...schema, allOf });
  }

  readonly #linkByUri: Link = (target) => {
    const uri = `urn:node:${target.id}`;
    if (!(uri in this.#targets)) {
      // The placeholder ends the recursion when the target refers to itself.
      this.#targets[uri] = true;
      this.#targets[uri] = this.#rewrite(target, this.#linkByUri);
    }
    return { $ref: uri };
  };

  /** TypeBox collects errors by interpreting the schema, which is slow for a `$ref` but allows cycles. */
  readonly #linkDirectly: Link = (target) => {
    let schema = this.#inlinedTargets.get(target);
    if (!schema) {
      schema = { allOf: [] };
      this.#inlinedTargets.set(target, schema);
      schema.allOf.push(this.#rewrite(target, this.#linkDirectly));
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
    // Collecting errors needs much more stack than checking does. The value is invalid either way.
    if (error instanceof RangeError) return [];
    throw error;
  } finally {
    Settings.Set({ maxErrors });
  }
}
