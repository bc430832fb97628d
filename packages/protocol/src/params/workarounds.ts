// Equivalent forms of the keyword combinations that TypeBox evaluates or reports incorrectly.

type SchemaObject = Record<string, unknown> & { allOf: unknown[] };

const OBJECT_KEYWORDS = ["properties", "patternProperties", "additionalProperties", "unevaluatedProperties"];
const ARRAY_KEYWORDS = ["items", "prefixItems", "contains", "unevaluatedItems"];

/** Rewrites one schema object, but not its subschemas. */
export function applyWorkarounds(original: SchemaObject): object {
  const { if: condition, then: consequence, else: alternative = true, ...schema } = original;
  const allOf = [...original.allOf];

  // What these subschemas evaluate within a child would count as evaluated in the parent.
  for (const keyword of ["contains", "unevaluatedItems", "unevaluatedProperties"]) {
    if (typeof schema[keyword] === "object") schema[keyword] = { not: { not: schema[keyword] } };
  }
  // What a `not` evaluates would count as evaluated while errors are collected, and so hide some.
  if (typeof schema.not === "object") schema.not = { allOf: [schema.not] };
  // With `minContains: 0`, the matching items would not count as evaluated.
  if (schema.minContains === 0 && "contains" in schema)
    allOf.push({ anyOf: [{ contains: schema.contains }, true] });
  if (condition !== undefined) {
    // Without the `allOf`, a failed condition would change what counts as evaluated.
    allOf.push({ if: { allOf: [condition] }, else: alternative });
    if (consequence !== undefined) allOf.push(when(condition, consequence));
  }

  const result = allOf.length > 0 ? { ...schema, allOf } : without(schema, ["allOf"]);
  if (!("unevaluatedProperties" in schema) || schema.type === "object") return result;
  // `unevaluatedProperties` would also apply to the items of an array.
  const isArray = { type: "array" };
  return {
    allOf: [
      when(isArray, without(result, OBJECT_KEYWORDS)),
      when({ not: isArray }, without(result, ARRAY_KEYWORDS)),
    ],
  };
}

/** TypeBox reports the errors within `else`, but not those within `then`. */
function when(condition: unknown, consequence: unknown): object {
  return { if: { not: condition }, else: consequence };
}

function without(schema: object, keywords: readonly string[]): object {
  return Object.fromEntries(Object.entries(schema).filter(([keyword]) => !keywords.includes(keyword)));
}
