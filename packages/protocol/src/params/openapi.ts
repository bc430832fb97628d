// Rewrites a params schema as components of an OpenAPI document. Many OpenAPI tools ignore `$id` and anchors,
// and resolve every reference against the whole document, so each reference's target becomes a component.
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
 * Keywords that start with `$` are left out, because they identify schemas or refer to them. Unknown keywords
 * are left out because they may contain references, which would no longer resolve.
 */
const COPIED_KEYWORDS = KNOWN_KEYWORDS.filter(
  (keyword) => !keyword.startsWith("$") && !CONTAINER_KEYWORDS.includes(keyword),
);

/**
 * Returns a JSON object of schemas to add to `components.schemas`. The schema itself is named `rootName`, and
 * every other name starts with `rootName` and an underscore. `text` is the `text` of a `ParamsSchema`.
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
  readonly #properties: Properties;
  /** The schemas that always apply to `params` itself. */
  readonly #unconditional: readonly SchemaNode[];

  constructor(root: SchemaNode, rootName: string) {
    this.#rootName = rootName;
    this.#properties = findProperties(root).topLevel;
    this.#unconditional = reachableFrom([root]);
    this.#componentName(root, true);
  }

  write(): JsonText {
    const schemas: Record<string, JsonText> = {};
    // Writing a component can add components to the map, and the loop also visits the new entries.
    for (const { name, node, isTopLevel } of this.#components.values())
      schemas[name] = this.#writeSchema(node, isTopLevel);
    return buildObject(schemas);
  }

  #componentName(node: SchemaNode, isTopLevel: boolean): string {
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
    if (node.keywords.size === 0) return node.text;
    const fields: Record<string, JsonText | undefined> = {};
    for (const [keyword, value] of node.keywords) {
      if (COPIED_KEYWORDS.includes(keyword))
        fields[keyword] = this.#writeKeyword(node, keyword, value, isTopLevel);
    }

    // `$ref` and `$dynamicRef` are both written as `$ref`. A schema can have only one, so the rest go in
    // `allOf`.
    const [reference, ...otherReferences] = node.references.map((target) =>
      json.from(`#/components/schemas/${this.#componentName(target, isTopLevel)}`),
    );
    fields.$ref = reference;
    if (otherReferences.length > 0)
      fields.allOf = buildArray([
        ...itemsOf(fields.allOf),
        ...otherReferences.map(($ref) => buildObject({ $ref })),
      ]);

    // shimmy accepts params that include reserved fields such as `cases`, and params that omit a required
    // field which has a default. A client that validates its requests against this schema must accept them
    // too.
    if (isTopLevel && (fields.additionalProperties || fields.unevaluatedProperties))
      fields.properties = withReservedNames(fields.properties);
    if (isTopLevel && fields.required && this.#unconditional.includes(node))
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
    if (SCHEMA_KEYWORDS.includes(keyword)) return written.get("") ?? value;
    if (SCHEMA_ARRAY_KEYWORDS.includes(keyword)) return buildArray([...written.values()]);
    // `dependencies` can also hold arrays of names, which are not among the children.
    return buildObject(Object.fromEntries([...allFields(value), ...written]));
  }

  #hasDefault(name: JsonText): boolean {
    return this.#properties.get(String(parseScalar(name)))?.defaultValue !== undefined;
  }
}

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
