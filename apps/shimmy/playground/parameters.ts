import { byId, createElement } from "./dom.ts";
import { appendField } from "./json-text.ts";
import { textArea } from "./request.ts";

/** The JSON Schema keywords that the list of parameters uses. */
interface Schema {
  readonly $ref?: string;
  readonly allOf?: Schema[];
  readonly properties?: Record<string, Schema>;
  readonly type?: string | string[];
  readonly enum?: unknown[];
  readonly default?: unknown;
  readonly description?: string;
}

/** Limits the recursion through `$ref` and `allOf`, because references can form a cycle. */
const MAX_REFERENCE_DEPTH = 8;
/** The initial value of a parameter that has no `default` or `enum`, by its type. Other types get "". */
const EMPTY_VALUES: Record<string, unknown> = {
  number: 0,
  integer: 0,
  boolean: false,
  array: [],
  object: {},
};

/** Merges a schema with the target of its `$ref` and the schemas in its `allOf`. */
function flattenSchema(schema: Schema, root: Schema, depth = 0): Schema {
  // A reference such as `#/$defs/name` is a path from the root of the schema.
  const path = schema.$ref?.split("/").slice(1);
  const target = path?.reduce((node, key) => Object(node)[decodeURIComponent(key)], root);
  const included = depth > MAX_REFERENCE_DEPTH ? [] : [target ?? [], schema.allOf ?? []].flat();
  const parts = [...included.map((part) => flattenSchema(part, root, depth + 1)), schema];
  return Object.assign({}, ...parts, {
    properties: Object.assign({}, ...parts.map(({ properties }) => properties)),
  });
}

/** Adds a parameter to the Params field, unless the field already has it or does not hold a JSON object. */
function addParameter(name: string, value: unknown): void {
  const field = textArea("params");
  field.focus();
  const text = field.value.trim() || "{}";
  try {
    if (!text.startsWith("{") || Object.hasOwn(JSON.parse(text), name)) return;
  } catch {
    // Appending to unfinished JSON would damage what the user has typed.
    return;
  }
  field.value = appendField(text, `${JSON.stringify(name)}: ${JSON.stringify(value)}`);
}

/**
 * Lists the parameters that the function's JSON Schema (`--params-schema`) describes. Clicking a parameter
 * adds it to the form's Params field.
 */
export async function showParameters(): Promise<void> {
  const root: Schema = (await (await fetch("/playground/schema")).json()) ?? {};
  const entries = Object.entries(flattenSchema(root, root).properties ?? {}).flatMap(([name, property]) => {
    const schema = flattenSchema(property, root);
    const initialValue =
      "default" in schema ? schema.default : (schema.enum?.[0] ?? EMPTY_VALUES[String(schema.type)] ?? "");
    const addButton = Object.assign(createElement("button", "", name), {
      type: "button",
      title: `Add ${name} to the params`,
    });
    addButton.addEventListener("click", () => addParameter(name, initialValue));
    const typeText =
      schema.enum?.map((choice) => JSON.stringify(choice)).join(" | ") ??
      [schema.type ?? "any"].flat().join(" or ");
    const defaultText = "default" in schema ? `, ${JSON.stringify(schema.default)} by default` : "";
    return [
      createElement("dt", "", addButton, ` ${typeText}${defaultText}`),
      createElement("dd", "", schema.description ?? ""),
    ];
  });
  byId("parameters").replaceChildren(...entries);
}
