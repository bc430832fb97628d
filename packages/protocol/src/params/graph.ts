// Links subschemas into a graph in which every reference, even a `$dynamicRef`, has one fixed target.
import type { JsonText } from "../json/text.ts";
import type { Subschema } from "./document.ts";
import { CONTAINER_KEYWORDS, IN_PLACE_KEYWORDS } from "./keywords.ts";

/**
 * A subschema in one scope. The scope is the set of `$dynamicAnchor` definitions that are in effect, which
 * decides the target of each `$dynamicRef`. A subschema gets one node for each scope in which it is reached.
 */
export interface SchemaNode {
  readonly id: number;
  /** The subschema's location in the schema file, as a JSON Pointer. */
  readonly pointer: string;
  readonly text: JsonText;
  readonly keywords: ReadonlyMap<string, JsonText>;
  /** The nested subschemas, by keyword and then by property name or index. See `Subschema.children`. */
  readonly children: Map<string, Map<string, SchemaNode>>;
  /** The targets of the subschema's reference keywords, such as `$ref`. */
  readonly references: SchemaNode[];
}

/**
 * Builds the graph and returns its root node. Throws if a node leads back to itself through references and
 * `allOf` alone, because validating a value against that node would never end.
 */
export function linkSchema(root: Subschema): SchemaNode {
  const nodes = new Map<string, SchemaNode>();

  function link(schema: Subschema, outerScope: ReadonlyMap<string, Subschema>): SchemaNode {
    // `outerScope` comes last because the outermost definition of a dynamic anchor wins.
    const scope = new Map([...schema.resource.dynamicAnchors, ...outerScope]);
    const key = JSON.stringify([schema.pointer, [...scope.values()].map(({ pointer }) => pointer).sort()]);
    const known = nodes.get(key);
    if (known) return known;
    const { pointer, text, keywords } = schema;
    const node: SchemaNode = { id: nodes.size, pointer, text, keywords, children: new Map(), references: [] };
    nodes.set(key, node);
    for (const [keyword, children] of schema.children) {
      // The subschemas under a keyword such as `$defs` are linked only when a reference points to them.
      if (CONTAINER_KEYWORDS.includes(keyword)) continue;
      node.children.set(keyword, new Map([...children].map(([name, child]) => [name, link(child, scope)])));
    }
    for (const { target, dynamicAnchor } of schema.references) {
      node.references.push(link((dynamicAnchor && scope.get(dynamicAnchor)) || target, scope));
    }
    return node;
  }

  const rootNode = link(root, new Map());
  // Only a loop through references and `allOf` is rejected, because every value runs into it. A loop through
  // a keyword such as `anyOf` may be reached by only some values, so `findLoops` reports it instead.
  for (const node of nodes.values()) {
    if (reachableFrom([...node.references, ...childrenOf(node, "allOf")]).includes(node))
      throw new Error(`the references at #${node.pointer} form an endless loop`);
  }
  return rootNode;
}

/**
 * Finds the loops that apply a subschema to the same value again and again. Each is a list of JSON Pointers
 * that ends where it starts.
 */
export function findLoops(root: SchemaNode): string[][] {
  const loops: string[][] = [];
  const visited = new Set<SchemaNode>();
  const path: SchemaNode[] = [];
  function visit(node: SchemaNode): void {
    const start = path.indexOf(node);
    if (start >= 0) loops.push([...path.slice(start), node].map(({ pointer }) => pointer));
    if (visited.has(node)) return;
    visited.add(node);
    path.push(node);
    for (const next of nextNodes(node, IN_PLACE_KEYWORDS)) visit(next);
    path.pop();
  }
  // A Set's iterator also visits the entries that are added during the loop.
  const applied = new Set([root]);
  for (const node of applied) {
    visit(node);
    for (const next of nextNodes(node, [...node.children.keys()])) applied.add(next);
  }
  return loops;
}

/** Returns the node's references and its subschemas under `keywords`. `then` and `else` need an `if`. */
function nextNodes(node: SchemaNode, keywords: readonly string[]): SchemaNode[] {
  const isApplied = (keyword: string) =>
    (keyword !== "then" && keyword !== "else") || node.children.has("if");
  return [...node.references, ...childrenOf(node, ...keywords.filter(isApplied))];
}

export function childrenOf(node: SchemaNode, ...keywords: string[]): SchemaNode[] {
  return keywords.flatMap((keyword) => [...(node.children.get(keyword)?.values() ?? [])]);
}

/**
 * Returns the given nodes and every node that can be reached from them, in depth-first order. The search
 * follows references, and the subschemas under `keywords`.
 */
export function reachableFrom(nodes: SchemaNode[], keywords: readonly string[] = ["allOf"]): SchemaNode[] {
  const found = new Set<SchemaNode>();
  function visit(node: SchemaNode): void {
    if (found.has(node)) return;
    found.add(node);
    for (const next of [...node.references, ...childrenOf(node, ...keywords)]) visit(next);
  }
  for (const node of nodes) visit(node);
  return [...found];
}
