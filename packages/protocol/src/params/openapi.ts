// Rewrites the JSON Schema for a request's `params` as components of an OpenAPI document. The schema cannot
// be embedded unchanged, because many OpenAPI tools ignore `$id` and anchors, and resolve every reference
// against the whole document. The target of each reference therefore becomes a separate component.
import { allFields, parseScalar, readArray } from "../json/read.ts";
import { concat, type JsonText } from "../json/text.ts";
import { buildObject, joinWithCommas, json } from "../json/write.ts";
import { findProperties, type Properties } from "./defaults.ts";
import { SchemaDocument } from "./document.ts";
import { linkSchema, reachableFrom, type SchemaNode } from "./graph.ts";
import {
  CONTAINER_KEYWORDS,
  IN_PLACE_KEYWORDS,
  KNOWN_KEYWORDS,
  SCHEMA_ARRAY_KEYWORDS,
  SCHEMA_KEYWORDS,
} from "./keywords.ts";
import { splitPointer } from "./pointer.ts";
import { RESERVED_NAMES } from "./reserved-names.ts";

/**
 * The keywords that are copied into a component. These are left out:
 * - Keywords that start with `$`. Most of them identify schemas or refer to schemas, and `#writeSchema`
 *   writes new references.
 * - Containers such as `definitions`. Each referenced schema in a container becomes a separate component.
 * - Unknown keywords. They may contain references, which would no longer resolve.
 */
const COPIED_KEYWORDS = KNOWN_KEYWORDS.filter(
  (keyword) => !keyword.startsWith("$") && !CONTAINER_KEYWORDS.includes(keyword),
);

/**
 * Converts the schema in `text`, which comes from `ParamsSchema.text`, to a JSON object of schemas to add to
 * `components.schemas`. The root schema is named `rootName`. Every other name starts with `rootName` and an
 * underscore.
 */
export function paramsComponents(text: JsonText, rootName: string): JsonText {
  return new ComponentWriter(linkSchema(new SchemaDocument(text).root), rootName).write();
}

interface Component {
  readonly name: string;
  readonly node: SchemaNode;
  /** Whether the schema applies to `params` itself, and not to a value inside `params`. */
  readonly isTopLevel: boolean;
}

class ComponentWriter {
  readonly #rootName: string;
  readonly #components = new Map<string, Component>();
  readonly #names = new Set<string>();
  readonly #topLevelProperties: Properties;
  /**
   * The schemas that always apply to `params` itself: the root, and those that are reached from the root
   * through references and `allOf` alone.
   */
  readonly #unconditionalSchemas: readonly SchemaNode[];

  constructor(root: SchemaNode, rootName: string) {
    this.#rootName = rootName;
    this.#topLevelProperties = findProperties(root).topLevel;
    this.#unconditionalSchemas = reachableFrom([root]);
    this.#ensureComponent(root, true);
  }

  write(): JsonText {
    const schemas: Record<string, JsonText> = {};
    // Writing a component can add components to the map, and the loop also visits the new entries.
    for (const { name, node, isTopLevel } of this.#components.values())
      schemas[name] = this.#writeSchema(node, isTopLevel);
    return buildObject(schemas);
  }

  /**
   * Adds a component for `node` if there is none yet, and returns the component's name. A node can have two
   * components. The one for `params` itself also accepts reserved fields, and lets fields with defaults be
   * omitted. The one for values inside `params` is unchanged.
   */
  #ensureComponent(node: SchemaNode, isTopLevel: boolean): string {
    const key = `${node.id} ${isTopLevel}`;
    const known = this.#components.get(key);
    if (known) return known.name;
    // OpenAPI allows only letters, digits, `_`, `.` and `-` in a component's name.
    const label = splitPointer(node.pointer)
      .at(-1)
      ?.replace(/[^\w.-]/g, "_");
    const base = label === undefined ? this.#rootName : `${this.#rootName}_${label}`;
    let name = base;
    for (let suffix = 2; this.#names.has(name); suffix++) name = `${base}_${suffix}`;
    this.#names.add(name);
    this.#components.set(key, { name, node, isTopLevel });
    return name;
  }

  #writeSchema(node: SchemaNode, isTopLevel: boolean): JsonText {
    // A schema without keywords is `true`, `false` or `{}`.
    if (node.keywords.size === 0) return node.text;
    const fields: Record<string, JsonText | undefined> = {};
    for (const [keyword, value] of node.keywords) {
      if (COPIED_KEYWORDS.includes(keyword))
        fields[keyword] = this.#writeKeyword(node, keyword, value, isTopLevel);
    }

    // Every kind of reference, including `$dynamicRef`, is written as `$ref`. A schema can have only one
    // `$ref`, so any further references go in `allOf`.
    const [reference, ...otherReferences] = node.references.map((target) =>
      json.from(`#/components/schemas/${this.#ensureComponent(target, isTopLevel)}`),
    );
    fields.$ref = reference;
    if (otherReferences.length > 0)
      fields.allOf = buildArray([
        ...itemsOf(fields.allOf),
        ...otherReferences.map(($ref) => buildObject({ $ref })),
      ]);

    // shimmy allows reserved fields such as `cases` in `params`, even if the schema forbids extra fields. It
    // also allows a required field to be missing if that field has a default. The schema is relaxed in both
    // ways, so that a client which validates its requests does not reject what shimmy would accept.
    if (isTopLevel && (fields.additionalProperties || fields.unevaluatedProperties))
      fields.properties = withReservedNames(fields.properties);
    if (isTopLevel && fields.required && this.#unconditionalSchemas.includes(node))
      fields.required = buildArray(itemsOf(fields.required).filter((name) => !this.#hasDefault(name)));
    return buildObject(fields);
  }

  #writeKeyword(node: SchemaNode, keyword: string, value: JsonText, isTopLevel: boolean): JsonText {
    const children = node.children.get(keyword);
    if (!children) return value;
    const areChildrenTopLevel = isTopLevel && IN_PLACE_KEYWORDS.includes(keyword);
    const written = new Map(
      [...children].map(([name, child]) => [name, this.#writeSchema(child, areChildrenTopLevel)]),
    );
    // A keyword that takes a single schema, such as `items`, stores that schema under the name "".
    if (SCHEMA_KEYWORDS.includes(keyword)) return written.get("") ?? value;
    if (SCHEMA_ARRAY_KEYWORDS.includes(keyword)) return buildArray([...written.values()]);
    // The remaining keywords map names to schemas. The original fields are included because `dependencies`
    // can also map a name to an array of names, and such an array is not in `children`.
    return buildObject(Object.fromEntries([...allFields(value), ...written]));
  }

  #hasDefault(name: JsonText): boolean {
    return this.#topLevelProperties.get(String(parseScalar(name)))?.defaultValue !== undefined;
  }
}

/** Adds each undeclared reserved name to `properties`, with the schema `{}`, which accepts any value. */
function withReservedNames(properties: JsonText = json.from({})): JsonText {
  const declared = allFields(properties);
  const missing = RESERVED_NAMES.filter((name) => !declared.has(name));
  return buildObject(Object.fromEntries([...declared, ...missing.map((name) => [name, json.from({})])]));
}

function itemsOf(array: JsonText | undefined): JsonText[] {
  return array ? readArray(array, Number.POSITIVE_INFINITY) : [];
}

function buildArray(items: readonly JsonText[]): JsonText {
  return concat(json`[${joinWithCommas(items.map((item) => [item]))}]`);
}
