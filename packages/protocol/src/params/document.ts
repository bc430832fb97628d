// Finds the subschemas in a JSON Schema file, and resolves the references between them.
import { allFields, kindOf, parseScalar, readArray } from "../json/read.ts";
import type { JsonText } from "../json/text.ts";
import {
  REFERENCE_KEYWORDS,
  SCHEMA_ARRAY_KEYWORDS,
  SCHEMA_KEYWORDS,
  SCHEMA_MAP_KEYWORDS,
} from "./keywords.ts";
import { appendToPointer, splitPointer } from "./pointer.ts";

export interface Subschema {
  /** The subschema's location in the file, as a JSON Pointer. */
  readonly pointer: string;
  readonly text: JsonText;
  readonly keywords: ReadonlyMap<string, JsonText>;
  /** The innermost resource that contains the subschema. */
  readonly resource: Resource;
  /**
   * The nested subschemas, by keyword and then by property name or index. A keyword that takes a single
   * schema, such as `items`, stores that schema under the name "".
   */
  readonly children: Map<string, Map<string, Subschema>>;
  readonly references: Reference[];
}

/** A scope for relative URIs and anchors. The root schema and each subschema with an `$id` create one. */
interface Resource {
  readonly uri: string;
  readonly pointer: string;
  readonly anchors: Map<string, Subschema>;
  readonly dynamicAnchors: Map<string, Subschema>;
}

interface Reference {
  readonly target: Subschema;
  /**
   * The anchor's name, if this is a `$dynamicRef` to a `$dynamicAnchor`. An outer resource can then override
   * `target` by defining a dynamic anchor with the same name.
   */
  readonly dynamicAnchor: string | undefined;
}

/** The base URI of a file that has no `$id`. URIs only identify schemas, and are never fetched. */
const DEFAULT_URI = "shimmy://params-schema/";

export class SchemaDocument {
  readonly root: Subschema;
  /** Keyed by JSON Pointer. */
  readonly #subschemas = new Map<string, Subschema>();
  /** Keyed by URI. */
  readonly #resources = new Map<string, Resource>();

  /** Throws if a reference cannot be resolved within the file. */
  constructor(text: JsonText) {
    this.root = this.#add(text, "");
    // Resolving a reference can add subschemas to the map, and the loop also visits the new entries.
    for (const schema of this.#subschemas.values()) {
      for (const keyword of REFERENCE_KEYWORDS) {
        const reference = stringAt(schema.keywords, keyword);
        if (reference !== undefined) schema.references.push(this.#resolve(schema, keyword, reference));
      }
    }
  }

  get subschemas(): Subschema[] {
    return [...this.#subschemas.values()];
  }

  /** Registers a subschema and all of its nested subschemas. `parent` is the enclosing resource. */
  #add(text: JsonText, pointer: string, parent?: Resource): Subschema {
    const known = this.#subschemas.get(pointer);
    if (known) return known;
    const keywords = allFields(text);
    const id = stringAt(keywords, "$id")?.split("#")[0];
    const resource =
      parent && !id ? parent : this.#addResource(resolveUri(id, parent?.uri ?? DEFAULT_URI), pointer);
    const schema: Subschema = { pointer, text, keywords, resource, children: new Map(), references: [] };
    this.#subschemas.set(pointer, schema);

    const anchor = stringAt(keywords, "$anchor");
    if (anchor) resource.anchors.set(anchor, schema);
    const dynamicAnchor = stringAt(keywords, "$dynamicAnchor");
    if (dynamicAnchor) resource.dynamicAnchors.set(dynamicAnchor, schema);

    for (const [keyword, value] of keywords) {
      const at = appendToPointer(pointer, keyword);
      if (SCHEMA_KEYWORDS.includes(keyword) && isSchema(value)) {
        schema.children.set(keyword, new Map([["", this.#add(value, at, resource)]]));
      } else if (SCHEMA_ARRAY_KEYWORDS.includes(keyword) || SCHEMA_MAP_KEYWORDS.includes(keyword)) {
        const children = new Map<string, Subschema>();
        for (const [name, child] of entriesOf(value)) {
          if (isSchema(child)) children.set(name, this.#add(child, appendToPointer(at, name), resource));
        }
        schema.children.set(keyword, children);
      }
    }
    return schema;
  }

  #addResource(uri: string, pointer: string): Resource {
    const resource: Resource = { uri, pointer, anchors: new Map(), dynamicAnchors: new Map() };
    if (!this.#resources.has(uri)) this.#resources.set(uri, resource);
    return resource;
  }

  #resolve(from: Subschema, keyword: string, reference: string): Reference {
    const [address, encodedFragment = ""] = reference.split("#");
    const resource = address ? this.#resources.get(resolveUri(address, from.resource.uri)) : from.resource;
    const name = `the reference ${JSON.stringify(reference)}`;
    if (!resource) throw new Error(`${name} points outside the file; copy its target into $defs`);
    const fragment = decodeURIComponent(encodedFragment);
    const target =
      fragment === "" || fragment.startsWith("/")
        ? this.#resolvePointer(resource, fragment)
        : (resource.anchors.get(fragment) ?? resource.dynamicAnchors.get(fragment));
    if (!target) throw new Error(`${name} cannot be resolved`);
    const isDynamic = keyword === "$dynamicRef" && resource.dynamicAnchors.has(fragment);
    return { target, dynamicAnchor: isDynamic ? fragment : undefined };
  }

  /**
   * Returns the subschema at `fragment`, a JSON Pointer that is relative to `resource`. A subschema under an
   * unknown keyword, as in `#/components/unit`, is not registered at first, so this method registers it.
   */
  #resolvePointer(resource: Resource, fragment: string): Subschema | undefined {
    let { pointer } = resource;
    const known = this.#subschemas.get(pointer + fragment);
    if (known) return known;
    let text = this.#subschemas.get(pointer)?.text;
    let parent = resource;
    for (const key of splitPointer(fragment)) {
      text = text && entriesOf(text).get(key);
      pointer = appendToPointer(pointer, key);
      parent = this.#subschemas.get(pointer)?.resource ?? parent;
    }
    return text && isSchema(text) ? this.#add(text, pointer, parent) : undefined;
  }
}

function resolveUri(reference: string | undefined, base: string): string {
  if (!reference) return base;
  // The URL class cannot resolve a relative reference against a URN, so such a reference is kept as written.
  return URL.canParse(reference, base) ? new URL(reference, base).href : reference;
}

function stringAt(keywords: ReadonlyMap<string, JsonText>, keyword: string): string | undefined {
  const value = parseScalar(keywords.get(keyword));
  return typeof value === "string" ? value : undefined;
}

function isSchema(text: JsonText): boolean {
  return ["object", "true", "false"].includes(kindOf(text));
}

/** Returns the fields of an object, or the items of an array keyed by index. */
function entriesOf(text: JsonText): ReadonlyMap<string, JsonText> {
  if (kindOf(text) !== "array") return allFields(text);
  return new Map(readArray(text, Number.POSITIVE_INFINITY).map((item, index) => [String(index), item]));
}
