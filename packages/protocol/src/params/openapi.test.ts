// `paramsComponents` rewrites the JSON Schema for a request's `params` as named schemas ("components") for an
// OpenAPI document. The rewritten schemas must agree with shimmy's own validation.
import { Check } from "typebox/schema";
import { expect, test } from "vitest";
import { decode } from "../json/text.ts";
import { parseRequest } from "../request.ts";
import { paramsComponents } from "./openapi.ts";
import { ParamsSchema } from "./schema.ts";

const schemaOf = (text) => new ParamsSchema(Buffer.from(text));
/** Takes a schema as JSON text, and returns its components as JSON text. */
const componentsOf = (text) => decode(paramsComponents(schemaOf(text).text, "Params"));

function shimmyAccepts(schema, params) {
  const body = Buffer.from(JSON.stringify({ response: 1, answer: 1, params }));
  try {
    return Boolean(parseRequest("eval", body, undefined, schemaOf(JSON.stringify(schema)).checker()));
  } catch (error) {
    if (error.code !== "INVALID_REQUEST") throw error;
    return false;
  }
}

const NUMBER = { type: "number" };
/** Returns a schema for an object whose field `v` must match `fieldSchema`. */
const withFieldV = (fieldSchema, otherKeywords = {}) => ({
  properties: { v: fieldSchema },
  ...otherKeywords,
});

// Each row has a description, a schema, valid params and invalid params. shimmy allows its reserved fields,
// such as `cases` and `symbols`, at the top level of params even if the schema forbids unknown fields.
test.each([
  ["$defs", withFieldV({ $ref: "#/$defs/n" }, { $defs: { n: NUMBER } }), { v: 1 }, { v: "1" }],
  [
    "an anchor",
    withFieldV({ $ref: "#n" }, { $defs: { a: { $anchor: "n", ...NUMBER } } }),
    { v: 1 },
    { v: "1" },
  ],
  [
    "a root $id",
    withFieldV({ $ref: "urn:a#/$defs/n" }, { $id: "urn:a", $defs: { n: NUMBER } }),
    { v: 1 },
    { v: "1" },
  ],
  [
    "a nested $id, and two definitions with the same name",
    withFieldV(
      { $id: "a", items: { $ref: "#/$defs/n" }, $defs: { n: NUMBER } },
      { additionalProperties: { $ref: "#/$defs/n" }, $defs: { n: { type: "null" } } },
    ),
    { v: [1], w: null },
    { v: [null] },
  ],
  [
    "a definition whose name needs escaping",
    withFieldV({ $ref: "#/$defs/a~1%20%C3%A9" }, { $defs: { "a/ é": false } }),
    {},
    { v: 1 },
  ],
  [
    "a reference that points inside an unknown keyword",
    withFieldV({ $ref: "#/x/a" }, { x: { a: { $ref: "#/x/b" }, b: NUMBER } }),
    { v: 1 },
    { v: "1" },
  ],
  [
    "$dynamicRef beside $ref",
    {
      $ref: "list",
      $defs: {
        n: { $dynamicAnchor: "item", ...NUMBER },
        list: withFieldV(
          { $dynamicRef: "#item", $ref: "#/$defs/any" },
          { $id: "list", $defs: { any: { $dynamicAnchor: "item" } } },
        ),
      },
    },
    { v: 1 },
    { v: "1" },
  ],
  [
    "a reference to the root (reserved fields are allowed only at the top level)",
    withFieldV({ $ref: "#" }, { additionalProperties: false }),
    { cases: [], v: { v: {} } },
    { v: { cases: [] } },
  ],
  [
    "a root that is a reference",
    { $ref: "#/$defs/p", $defs: { p: withFieldV(NUMBER, { additionalProperties: false }) } },
    { symbols: {} },
    { w: 1 },
  ],
  [
    "a declaration of a reserved field",
    { properties: { symbols: NUMBER }, unevaluatedProperties: false },
    { cases: [] },
    { symbols: {} },
  ],
  [
    "a required field that may be omitted because it has a default",
    withFieldV({ default: 1 }, { required: ["v", "w"] }),
    { w: 1 },
    { v: 1 },
  ],
  [
    "the dependencies keyword",
    { dependencies: { a: ["b"], c: { $ref: "#/$defs/d" } }, $defs: { d: { required: ["d"] } } },
    { a: 1, b: 1 },
    { c: 1 },
  ],
])(
  "the OpenAPI components accept and reject the same params as a schema with %s",
  (_, schema, valid, invalid) => {
    const text = componentsOf(JSON.stringify(schema));
    const schemas = JSON.parse(text);
    for (const name of Object.keys(schemas)) expect(name).toMatch(/^Params[\w.-]*$/);
    // The only `$` keyword left must be `$ref`, and each `$ref` must point to a component.
    for (const [, keyword, value] of text.matchAll(/"(\$\w+)":"?([^"]*)/g)) {
      expect(keyword).toBe("$ref");
      expect(Object.keys(schemas).map((name) => `#/components/schemas/${name}`)).toContain(value);
    }
    const document = { $ref: "#/components/schemas/Params", components: { schemas } };
    expect([valid, invalid].map((params) => shimmyAccepts(schema, params))).toEqual([true, false]);
    expect([valid, invalid].map((params) => Check(document, params))).toEqual([true, false]);
  },
);

test("the components keep the exact text of numbers, annotations, and data that looks like a keyword", () => {
  const schema = `{"title":"T","properties":{"$id":{"maximum":1e400,"default":2.0},"__proto__":{"const":{"$ref":"#/a"}}}}`;
  expect(componentsOf(schema)).toBe(`{"Params":${schema}}`);
});
