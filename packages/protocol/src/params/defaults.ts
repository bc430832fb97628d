// Finds the defaults that a JSON Schema declares through `properties`, references and `allOf`, and adds them
// to a request's `params`.

import { kindOf, readObject } from "../json/read.ts";
import { concat, type JsonText } from "../json/text.ts";
import { setFields } from "../json/write.ts";
import type { FieldMap } from "./check.ts";
import { childrenOf, reachableFrom, type SchemaNode } from "./graph.ts";

/**
 * The declared properties of one object, by name. Several subschemas can apply to the object, and each can
 * declare properties. A recursive schema makes this structure cyclic.
 */
export type Properties = ReadonlyMap<string, Property>;

export interface Property {
  /** The first path at which the property was found, relative to `params`. */
  readonly path: readonly string[];
  readonly defaultValue: JsonText | undefined;
  /** The subschemas that the property's value must always satisfy. */
  readonly schemas: readonly SchemaNode[];
  /** The nested properties, which apply if the property's value is an object. */
  readonly properties: Properties;
}

/** Returns the top-level properties of the schema for `params`, and a list of properties at every depth. */
export function findProperties(root: SchemaNode): { topLevel: Properties; all: Property[] } {
  const cache = new Map<string, Properties>();
  const all: Property[] = [];

  /** Returns the properties of the object at `parentPath`. `nodes` are the subschemas for that object. */
  function find(nodes: SchemaNode[], parentPath: readonly string[]): Properties {
    const parents = reachableFrom(nodes);
    const key = parents.map(({ id }) => id).join();
    const known = cache.get(key);
    if (known) return known;
    const properties = new Map<string, Property>();
    // The map is cached before it is filled, so that a recursive schema does not cause endless recursion.
    cache.set(key, properties);
    const names = parents.flatMap((parent) => [...(parent.children.get("properties")?.keys() ?? [])]);
    for (const name of new Set(names)) {
      const path = [...parentPath, name];
      const declared = parents.flatMap((parent) => parent.children.get("properties")?.get(name) ?? []);
      const property = {
        path,
        // If several subschemas give a default, the first one wins.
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
 * Returns the fields to set on an object that has `fields`. A missing field gets its default. A nested object
 * that lacks some of its own defaults is replaced with a copy that has them.
 */
export function defaultsFor(properties: Properties, fields: FieldMap): Map<string, JsonText> {
  const defaults = new Map<string, JsonText>();
  for (const [name, property] of properties) {
    const given = fields.get(name);
    // The default is copied because it shares a buffer with the schema's text. A request's buffers may be
    // transferred to another thread, which would make the shared buffer unusable in this thread.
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
