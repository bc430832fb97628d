import { byId, element } from "./dom.ts";
import { field, withMember } from "./request.ts";

interface Schema {
  readonly $ref?: string;
  readonly allOf?: Schema[];
  readonly properties?: Record<string, Schema>;
  readonly type?: string | string[];
  readonly enum?: unknown[];
  readonly default?: unknown;
  readonly description?: string;
}

const DEEPEST_REFERENCE = 8;
const BLANKS: Record<string, unknown> = { number: 0, integer: 0, boolean: false, array: [], object: {} };

/** The schema with what it refers to and includes, as one. */
function merged(schema: Schema, root: Schema, depth = 0): Schema {
  const path = schema.$ref?.split("/").slice(1);
  const target = path?.reduce((at, key) => Object(at)[decodeURIComponent(key)], root);
  const included = depth > DEEPEST_REFERENCE ? [] : [target ?? [], schema.allOf ?? []].flat();
  const parts = [...included.map((part) => merged(part, root, depth + 1)), schema];
  return Object.assign({}, ...parts, {
    properties: Object.assign({}, ...parts.map(({ properties }) => properties)),
  });
}

/** Lists the parameters that `--params-schema` describes. Choosing one adds it to the params. */
export async function showParameters(): Promise<void> {
  const root: Schema = (await (await fetch("/playground/schema")).json()) ?? {};
  const entries = Object.entries(merged(root, root).properties ?? {}).flatMap(([name, given]) => {
    const schema = merged(given, root);
    const value = schema.default ?? schema.enum?.[0] ?? BLANKS[String(schema.type)] ?? "";
    const add = Object.assign(element("button", "", name), {
      type: "button",
      title: `Add ${name} to the params`,
    });
    add.addEventListener("click", () => {
      const params = field("params");
      const key = JSON.stringify(name);
      if (!params.value.includes(key))
        params.value = withMember(params.value.trim() || "{}", `${key}: ${JSON.stringify(value)}`);
      params.focus();
    });
    const kind =
      schema.enum?.map((choice) => JSON.stringify(choice)).join(" | ") ??
      [schema.type ?? "any"].flat().join(" or ");
    const fallback = "default" in schema ? `, ${JSON.stringify(schema.default)} by default` : "";
    return [element("dt", "", add, ` ${kind}${fallback}`), element("dd", "", schema.description ?? "")];
  });
  byId("parameters").replaceChildren(...entries);
}
