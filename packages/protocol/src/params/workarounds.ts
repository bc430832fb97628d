// Rewrites the keyword combinations that TypeBox gets wrong into equivalent forms that it gets right. Most of
// the bugs affect `unevaluatedProperties` and `unevaluatedItems`, which depend on a record of the properties
// and items that other keywords have already evaluated.

type SchemaObject = Record<string, unknown> & { allOf: unknown[] };

const OBJECT_KEYWORDS = ["properties", "patternProperties", "additionalProperties", "unevaluatedProperties"];
const ARRAY_KEYWORDS = ["items", "prefixItems", "contains", "unevaluatedItems"];

/** Rewrites one schema object, but not its subschemas. */
export function applyWorkarounds(original: SchemaObject): object {
  const { if: condition, then: consequence, else: alternative = true, ...schema } = original;
  const allOf = [...original.allOf];

  // These subschemas apply to a child value, but TypeBox records what they evaluate against the parent. A
  // double `not` has the same result and records nothing.
  for (const keyword of ["contains", "unevaluatedItems", "unevaluatedProperties"]) {
    if (typeof schema[keyword] === "object") schema[keyword] = { not: { not: schema[keyword] } };
  }
  // While it collects errors, TypeBox records what a `not` evaluates, which hides some errors. Wrapping the
  // subschema in `allOf` prevents that.
  if (typeof schema.not === "object") schema.not = { allOf: [schema.not] };
  // With `minContains: 0`, TypeBox does not record the matching items as evaluated. This extra subschema
  // always passes, and records them.
  if (schema.minContains === 0 && "contains" in schema)
    allOf.push({ anyOf: [{ contains: schema.contains }, true] });
  if (condition !== undefined) {
    // Unless the condition is wrapped in `allOf`, TypeBox changes its record of evaluated properties and
    // items even when the condition fails.
    allOf.push({ if: { allOf: [condition] }, else: alternative });
    if (consequence !== undefined) allOf.push(when(condition, consequence));
  }

  const result = allOf.length > 0 ? { ...schema, allOf } : without(schema, ["allOf"]);
  if (!("unevaluatedProperties" in schema) || schema.type === "object") return result;
  // TypeBox applies `unevaluatedProperties` to the items of an array too, so arrays get a separate schema.
  const isArray = { type: "array" };
  return {
    allOf: [
      when(isArray, without(result, OBJECT_KEYWORDS)),
      when({ not: isArray }, without(result, ARRAY_KEYWORDS)),
    ],
  };
}

/** Builds `if`/`then` as a negated `if`/`else`, because TypeBox does not report the errors within `then`. */
function when(condition: unknown, consequence: unknown): object {
  return { if: { not: condition }, else: consequence };
}

function without(schema: object, keywords: readonly string[]): object {
  return Object.fromEntries(Object.entries(schema).filter(([keyword]) => !keywords.includes(keyword)));
}
