// The JSON Schema keywords that shimmy knows, in overlapping groups by kind of value and by role.

const words = (text: string): readonly string[] => text.split(/\s+/);

/** Keywords whose value is a schema. */
export const SCHEMA_KEYWORDS = words(`additionalProperties unevaluatedProperties propertyNames items
  unevaluatedItems contains not if then else contentSchema`);

/** Keywords whose value is an array of schemas. */
export const SCHEMA_ARRAY_KEYWORDS = words("allOf anyOf oneOf prefixItems");

/** Keywords whose value maps names to schemas. `dependencies` may also map a name to an array of names. */
export const SCHEMA_MAP_KEYWORDS = words(`properties patternProperties dependentSchemas dependencies $defs
  definitions`);

/**
 * Keywords whose subschemas check the same value as the enclosing schema, rather than a property or an item
 * of that value.
 */
export const IN_PLACE_KEYWORDS = words("allOf anyOf oneOf not if then else dependentSchemas dependencies");

/** Keywords that only hold subschemas. Such a subschema has no effect unless a reference points to it. */
export const CONTAINER_KEYWORDS = words("$defs definitions contentSchema");

export const REFERENCE_KEYWORDS = words("$ref $dynamicRef $recursiveRef");

/**
 * Keywords that are passed to TypeBox, the JSON Schema validator, without being rewritten. The exception is a
 * keyword for which assertions.ts supplies its own check.
 */
export const PLAIN_KEYWORDS = words(`required dependentRequired minProperties maxProperties minItems maxItems
  minContains maxContains minLength maxLength pattern format`);

export const KNOWN_KEYWORDS: readonly string[] = [
  ...SCHEMA_KEYWORDS,
  ...SCHEMA_ARRAY_KEYWORDS,
  ...SCHEMA_MAP_KEYWORDS,
  ...REFERENCE_KEYWORDS,
  ...PLAIN_KEYWORDS,
  ...words("type const enum uniqueItems minimum maximum exclusiveMinimum exclusiveMaximum multipleOf"),
  ...words("$schema $id $anchor $dynamicAnchor $recursiveAnchor $vocabulary $comment"),
  ...words("title description default examples deprecated readOnly writeOnly"),
  ...words("contentEncoding contentMediaType"),
];
