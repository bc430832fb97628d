// TypeBox, the JSON Schema validator, gets some combinations of keywords wrong. This module rewrites them
// into equivalent forms that TypeBox gets right.
//
// While it validates a value, TypeBox records which properties and items each keyword has evaluated.
// `unevaluatedProperties` and `unevaluatedItems` apply to the rest. Most of the bugs are in that record.

type SchemaObject = Record<string, unknown> & { allOf: unknown[] };

const OBJECT_KEYWORDS = ["properties", "patternProperties", "additionalProperties", "unevaluatedProperties"];
const ARRAY_KEYWORDS = ["items", "prefixItems", "contains", "unevaluatedItems"];

/** Rewrites one schema object, but not its subschemas. */
export function applyWorkarounds(original: SchemaObject): object {
  const { if: condition, then: consequence, else: alternative = true, ...schema } = original;
  const allOf = [...original.allOf];

  // These subschemas apply to a child value, but TypeBox records the child's evaluated properties and items
  // as if they were the parent's. A double `not` accepts the same values, and hides the child's records from
  // the parent.
  for (const keyword of ["contains", "unevaluatedItems", "unevaluatedProperties"]) {
    if (typeof schema[keyword] === "object") schema[keyword] = { not: { not: schema[keyword] } };
  }
  // A `not` in the user's schema should record nothing. However, when TypeBox collects errors, it does record
  // what a `not` evaluates, and so misses some errors. Wrapping the subschema in `allOf` prevents the
  // recording.
  if (typeof schema.not === "object") schema.not = { allOf: [schema.not] };
  // With `minContains: 0`, TypeBox does not record the matching items as evaluated. This extra subschema
  // always passes, and records them.
  if (schema.minContains === 0 && "contains" in schema)
    allOf.push({ anyOf: [{ contains: schema.contains }, true] });
  if (condition !== undefined) {
    // Unless the condition is wrapped in `allOf`, TypeBox changes its record of evaluated properties and
    // items even when the condition fails.
    allOf.push({ if: { allOf: [condition] }, else: alternative });
    // `then` is added separately; see `when` for the reason.
    if (consequence !== undefined) allOf.push(when(condition, consequence));
  }

  const result = allOf.length > 0 ? { ...schema, allOf } : without(schema, ["allOf"]);
  if (!("unevaluatedProperties" in schema) || schema.type === "object") return result;
  // TypeBox wrongly applies `unevaluatedProperties` to the items of an array. Arrays are therefore checked
  // against a copy of the schema that has no object keywords.
  const isArray = { type: "array" };
  return {
    allOf: [
      when(isArray, without(result, OBJECT_KEYWORDS)),
      when({ not: isArray }, without(result, ARRAY_KEYWORDS)),
    ],
  };
}

/**
 * Returns a schema that applies `consequence` to the values that match `condition`. TypeBox does not report
 * the errors within `then`, so the schema negates the condition and uses `else`.
 */
function when(condition: unknown, consequence: unknown): object {
  return { if: { not: condition }, else: consequence };
}

function without(schema: object, keywords: readonly string[]): object {
  return Object.fromEntries(Object.entries(schema).filter(([keyword]) => !keywords.includes(keyword)));
}
