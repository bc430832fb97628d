// Finds the defaults that a JSON Schema declares through `properties`, references and `allOf`, and adds them
// to a request's `params`.

import { kindOf, readObject } from "../json/read.ts";
import { concat, type JsonText } from "../json/text.ts";
import { setFields } from "../json/write.ts";
import type { FieldMap } from "./check.ts";
import { childrenOf, reachableFrom, type SchemaNode } from "./graph.ts";

/** The properties that the schemas of one object declare. A recursive schema makes this structure cyclic. */
export type Properties = ReadonlyMap<string, Property>;

export interface Property {
  /** The first path at which the property was found, relative to `params`. */
  readonly path: readonly string[];
  readonly defaultValue: JsonText | undefined;
  /** The subschemas that the property's value must always satisfy. */
  readonly schemas: readonly SchemaNode[];
  readonly properties: Properties;
}

/** Returns the properties of `params`, and a list of the properties at every depth. */
export function findProperties(root: SchemaNode): { topLevel: Properties; all: Property[] } {
  const cache = new Map<string, Properties>();
  const all: Property[] = [];

  function find(nodes: SchemaNode[], parentPath: readonly string[]): Properties {
    const parents = reachableFrom(nodes);
    const key = parents.map(({ id }) => id).join();
    const known = cache.get(key);
    if (known) return known;
    const properties = new Map<string, Property>();
    cache.set(key, properties);
    const names = parents.flatMap((parent) => [...(parent.children.get("properties")?.keys() ?? [])]);
    for (const name of new Set(names)) {
      const path = [...parentPath, name];
      const declared = parents.flatMap((parent) => parent.children.get("properties")?.get(name) ?? []);
      const property = {
        path,
        defaultValue: reachableFrom(declared).flatMap(({ keywords }) => keywords.get("default") ?? [])[0],
        schemas: parents.flatMap((parent) => schemasFor(parent, name)),
        properties: find(declared, path),
      };
      properties.set(name, property);
      all.push(property);
    }
    return properties;
  }

  return { topLevel: find([root], []), all };
}

/** Returns the subschemas of `parent` that apply to its property `name`. */
function schemasFor(parent: SchemaNode, name: string): SchemaNode[] {
  const matching = [...(parent.children.get("patternProperties") ?? [])]
    .filter(([pattern]) => new RegExp(pattern, "u").test(name))
    .map(([, schema]) => schema);
  const declared = parent.children.get("properties")?.get(name);
  if (declared) return [declared, ...matching];
  return matching.length > 0 ? matching : childrenOf(parent, "additionalProperties");
}

/**
 * Returns the fields to set on an object: the default of each missing field, and a copy of each nested object
 * with its own missing defaults added.
 */
export function defaultsFor(properties: Properties, fields: FieldMap): Map<string, JsonText> {
  const defaults = new Map<string, JsonText>();
  for (const [name, property] of properties) {
    const given = fields.get(name);
    // The default is copied because a request's buffers may be transferred to another thread, which would
    // leave the schema without its text.
    const value = given ? completeObject(property.properties, given) : property.defaultValue?.slice();
    if (value) defaults.set(name, value);
  }
  return defaults;
}

/**
 * Returns a copy of an object with its missing defaults added. Returns undefined if the value is not an
 * object, or needs no defaults.
 */
export function completeObject(properties: Properties, value: JsonText): JsonText | undefined {
  if (properties.size === 0 || kindOf(value) !== "object") return undefined;
  const object = readObject(value, (name) => properties.has(name));
  const missing = defaultsFor(properties, object.fields);
  return missing.size > 0 ? concat(setFields(object, missing)) : undefined;
}
