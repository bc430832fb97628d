import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseAllDocuments,
  type Scalar,
  visit,
  type YAMLMap,
} from "yaml";
import { suggestName } from "../../cli/suggestions.ts";
import { escapeControlCharacters } from "../../logging/formats.ts";
import { UsageError } from "../../usage-error.ts";
import { indentContinuationLines } from "./continuation-lines.ts";
import { findMisreadLatex } from "./latex-escapes.ts";
import { plainScalarToJson } from "./scalars.ts";

/** How deeply values may be nested. This limit also stops a value that contains an alias to itself. */
const MAX_DEPTH = 100;
/**
 * An alias (`*name`) repeats the value that has the anchor `&name`. A few nested aliases can expand to
 * billions of values, so this constant and the next two limit how far a file may expand.
 */
const MAX_ALIAS_USES = 100_000;
const MAX_EXPANDED_VALUES = 10_000_000;
const MAX_EXPANDED_CHARACTERS = 64 * 2 ** 20;
/** The parser expands the `!!` of a tag such as `!!float` to this prefix. */
const STANDARD_TAG_PREFIX = "tag:yaml.org,2002:";
const QUOTING_ADVICE = "if it is text, put it in quotes";

interface YamlOptions {
  /** What the items of the file's lists are called in messages. */
  readonly itemName?: string;
  /** Interprets an unquoted scalar. By default, PyYAML's rules apply. */
  readonly plainScalarToJson?: typeof plainScalarToJson;
}

/**
 * Reads the nodes of one YAML file as mappings, lists, text or JSON. Every problem is thrown as a
 * `UsageError` with the file and line. A method's `label` parameter, such as "a test", names the node in the
 * error's message.
 */
export class YamlReader {
  /** The top node of each document that is not empty. */
  readonly roots: Node[] = [];
  /** Describes text that is valid YAML, but probably does not mean what its author intended. */
  readonly warnings: string[] = [];
  readonly #file: string;
  readonly #text: string;
  readonly #options: Required<YamlOptions>;
  readonly #lineCounter = new LineCounter();
  readonly #aliasTargets = new Map<Node, Node | undefined>();
  /** The key node of each value in a mapping, so that an error about a key can give the key's line. */
  readonly #keysByValue = new Map<Node, Node>();
  #aliasUses = 0;
  #expandedValues = 0;
  #expandedCharacters = 0;

  constructor(file: string, text: string, yamlOptions: YamlOptions = {}) {
    this.#options = { itemName: "test", plainScalarToJson, ...yamlOptions };
    this.#file = file;
    this.#text = indentContinuationLines(text.replace(/\r\n?/g, "\n"));
    // The failsafe schema leaves every scalar as a string, for `plainScalarToJson` to interpret.
    // The library's check for repeated keys takes quadratic time, so `#rejectRepeatedKeys` replaces it.
    const options = {
      schema: "failsafe",
      uniqueKeys: false,
      lineCounter: this.#lineCounter,
      prettyErrors: false,
    } as const;
    for (const document of parseAllDocuments(this.#text, options)) {
      const [error] = document.errors;
      // This is an unknown escape in double quotes, such as the `\s` in the LaTeX "\sqrt{2}".
      if (error?.code === "BAD_DQ_ESCAPE")
        throw this.error(error.pos[0], `${error.message}; put text that has backslashes in single quotes`);
      if (error) throw this.error(error.pos[0], `this is not valid YAML: ${error.message}`);
      this.#findAliasTargets(document);
      visit(document, {
        Map: (_, node) => this.#rejectRepeatedKeys(node),
        Scalar: (_, node) => this.#warnAboutLatex(node),
      });
      if (document.contents && !this.isNull(document.contents)) this.roots.push(document.contents);
    }
  }

  /** Returns the line number of a node, or of an offset in the file's text. */
  lineOf(place: Node | number): number {
    return this.#lineCounter.linePos(typeof place === "number" ? place : (place.range?.[0] ?? 0)).line;
  }

  /** Creates an error about a node, or about an offset in the file's text, for the caller to throw. */
  error(place: Node | number, problem: string): UsageError {
    const line = this.lineOf(place);
    // Text that is copied from a web page or a document often has non-breaking spaces, which look like
    // ordinary ones.
    const hint = this.#text.split("\n")[line - 1]?.includes("\u00a0")
      ? " (this line has a non-breaking space, which YAML does not treat as a space)"
      : "";
    return new UsageError(escapeControlCharacters(`${this.#file}:${line}: ${problem}${hint}`));
  }

  /** Whether a node is an unquoted, untagged null, such as `null` or an empty value. */
  isNull(node: Node): boolean {
    return (
      isScalar(node) && node.type === "PLAIN" && !node.tag && plainScalarToJson(`${node.value}`) === "null"
    );
  }

  /** Whether a node is a single value, or an alias of one. */
  isScalar(node: Node): boolean {
    return isScalar(this.#resolveAlias(node));
  }

  /** Follows keys and list indexes from a node as far as they exist. For a key, returns the key's own node. */
  nodeAt(source: Node, [step, ...rest]: readonly string[]): Node {
    const node = this.#resolveAlias(source);
    const items = isSeq(node) ? (node.items as Node[]) : [];
    const child = isMap(node) ? this.mapping(node, "this value").get(step ?? "") : items[Number(step)];
    return child ? this.nodeAt(child, rest) : (this.#keysByValue.get(source) ?? source);
  }

  /**
   * Returns a mapping's values by key, including those that `<<: *other` merges in from another mapping. If
   * `allowedKeys` is given, any other key is an error.
   */
  mapping(source: Node, label: string, allowedKeys?: readonly string[]): Map<string, Node> {
    const fields = this.#fieldsWithMerges(source, label, 0);
    for (const [key, value] of fields) {
      if (!allowedKeys || allowedKeys.includes(key)) continue;
      const suggestion = suggestName(key, allowedKeys);
      const advice = suggestion ? `did you mean "${suggestion}"?` : `the keys are ${allowedKeys.join(", ")}`;
      const problem = `${label} has the unknown key ${JSON.stringify(key)}; ${advice}`;
      throw this.error(this.#keysByValue.get(value) ?? value, problem);
    }
    return fields;
  }

  /** Returns a list's items. A null counts as an empty list. */
  list(source: Node, label: string): Node[] {
    const node = this.#resolveAlias(source);
    if (isSeq(node)) return node.items as Node[];
    if (this.isNull(node)) return [];
    throw this.error(source, `${label} must be a list, with "- " before each item`);
  }

  /** Returns a scalar as a string, even if it looks like a number. */
  text(source: Node, label: string): string {
    const node = this.#resolveAlias(source);
    if (!isScalar(node)) throw this.error(source, `${label} must be text; put it in quotes`);
    return String(node.value ?? "");
  }

  /** Returns any value as compact JSON text. */
  json(source: Node, depth = 0): string {
    const node = this.#resolveAlias(source, depth);
    this.#countValue(node);
    if (isSeq(node)) return `[${node.items.map((item) => this.json(item as Node, depth + 1)).join(",")}]`;
    if (isScalar(node)) return this.#countTowardsSizeLimit(node, this.#scalarToJson(node));
    const fields = [...this.#fieldsWithMerges(node, "this value", depth)].map(
      ([key, value]) =>
        `${this.#countTowardsSizeLimit(node, JSON.stringify(key))}:${this.json(value, depth + 1)}`,
    );
    return `{${fields.join(",")}}`;
  }

  #rejectRepeatedKeys({ items }: YAMLMap): void {
    const keys = new Set<unknown>();
    for (const { key } of items) {
      if (!isScalar(key)) continue;
      if (keys.has(key.value))
        throw this.error(
          key,
          `this key is given twice; if it starts a new ${this.#options.itemName}, put "- " before it`,
        );
      keys.add(key.value);
    }
  }

  #warnAboutLatex(node: Scalar): void {
    if (node.type !== "QUOTE_DOUBLE" || !node.range) return;
    const command = findMisreadLatex(this.#text.slice(node.range[0], node.range[1]));
    if (command === undefined) return;
    this.warnings.push(
      `${this.#file}:${this.lineOf(node)}: in double quotes, YAML reads the ${command.slice(0, 2)} of ${command.slice(0, 30)} as an invisible character; put LaTeX in single quotes`,
    );
  }

  #scalarToJson(node: Scalar): string {
    const text = String(node.value ?? "");
    const tag = node.tag?.replace(STANDARD_TAG_PREFIX, "");
    // `PLAIN` means unquoted. A quoted or block scalar with no tag is always a string.
    if (tag === "str" || (!tag && node.type !== "PLAIN")) return JSON.stringify(text);
    const json = this.#options.plainScalarToJson(text);
    if (json === undefined) throw this.error(node, `JSON cannot hold ${text}; ${QUOTING_ADVICE}`);
    if (!tag) return json;
    // A standard tag, as in `!!float 2`, is accepted if the value fits it. An integer that is tagged as a
    // float gains `.0`, and any other valid JSON number is kept as written.
    if (tag === "float" && /^-?\d+$/.test(text)) return `${BigInt(text)}.0`;
    if (tag === "float" && /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i.test(text)) return text;
    if (tag === "int" && /^-?\d+$/.test(json)) return json;
    if ((tag === "bool" && /^(true|false)$/.test(json)) || (tag === "null" && json === "null")) return json;
    if (["float", "int", "bool", "null"].includes(tag))
      throw this.error(node, `${text} cannot be read as a !!${tag}; remove the tag`);
    throw this.error(
      node,
      `YAML reads a leading "!" as a tag, which is not supported here; ${QUOTING_ADVICE}`,
    );
  }

  #fieldsWithMerges(source: Node, label: string, depth: number): Map<string, Node> {
    const node = this.#resolveAlias(source, depth);
    if (!isMap(node)) throw this.error(source, `${label} must have the form "key: value"`);
    const merged: [string, Node][] = [];
    const own: [string, Node][] = [];
    for (const { key, value } of node.items) {
      // A key has no value node in text such as `{1, 2}`, which the author probably meant as a set.
      if (!isNode(key) || !isNode(value))
        throw this.error(node, `each key in braces needs a colon, a space and a value; ${QUOTING_ADVICE}`);
      this.#keysByValue.set(value, key);
      if (isScalar(key) && key.type === "PLAIN" && key.source === "<<") {
        // `<<` may list several mappings, and the first takes precedence. The list is reversed because the
        // last entry for a key wins in the `Map` below.
        for (const parent of isSeq(value) ? (value.items as Node[]).toReversed() : [value])
          for (const field of this.#fieldsWithMerges(parent, 'the value of "<<"', depth + 1)) {
            this.#countValue(node);
            merged.push(field);
          }
      } else own.push([this.text(key, "a key"), value]);
    }
    return new Map([...merged, ...own]);
  }

  /**
   * Returns the node that an alias refers to, or the node itself if it is not an alias. Throws if `MAX_DEPTH`
   * or `MAX_ALIAS_USES` is exceeded.
   */
  #resolveAlias(node: Node, depth = 0): Node {
    if (depth > MAX_DEPTH) throw this.error(node, "this value contains itself, or is nested too deeply");
    if (!isAlias(node)) return node;
    if (++this.#aliasUses > MAX_ALIAS_USES) throw this.error(node, "the aliases expand to too many values");
    const target = this.#aliasTargets.get(node);
    if (!target)
      throw this.error(node, `there is no anchor for the alias *${node.source}; ${QUOTING_ADVICE}`);
    return target;
  }

  #countValue(node: Node): void {
    if (++this.#expandedValues > MAX_EXPANDED_VALUES)
      throw this.error(node, "the file expands to too many values");
  }

  /** Returns `json` unchanged, or throws if the JSON of all keys and scalars read so far is too long. */
  #countTowardsSizeLimit(node: Node, json: string): string {
    this.#expandedCharacters += json.length;
    if (this.#expandedCharacters > MAX_EXPANDED_CHARACTERS)
      throw this.error(node, "the values are too large");
    return json;
  }

  /**
   * Finds every alias's target in one pass, because the library's `Alias.resolve` searches the whole document
   * on every call.
   */
  #findAliasTargets(document: Document): void {
    const anchors = new Map<string, Node>();
    visit(document, {
      Node: (_, node) => {
        if (isAlias(node)) this.#aliasTargets.set(node, anchors.get(node.source));
        else if (node.anchor) anchors.set(node.anchor, node);
      },
    });
  }
}
