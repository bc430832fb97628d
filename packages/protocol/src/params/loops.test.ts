import { expect, test } from "vitest";
import { parseRequest } from "../request.ts";
import { ParamsSchema } from "./schema.ts";

const schemaOf = (value) => new ParamsSchema(Buffer.from(JSON.stringify(value)));
const parse = (schema, params) =>
  parseRequest(
    "eval",
    Buffer.from(JSON.stringify({ response: 1, answer: 1, params })),
    undefined,
    schema.checker(),
  );

const ROOT = { $ref: "#" };
const FIELD = { $ref: "#/properties/a" };

test.each([
  [{ anyOf: [ROOT] }, "# -> #/anyOf/0 -> #"],
  [{ oneOf: [true, ROOT] }, "# -> #/oneOf/1 -> #"],
  [{ not: ROOT }, "# -> #/not -> #"],
  [{ if: ROOT, else: true }, "# -> #/if -> #"],
  [{ if: false, else: ROOT }, "# -> #/else -> #"],
  [{ dependentSchemas: { a: ROOT } }, "# -> #/dependentSchemas/a -> #"],
  [{ $dynamicAnchor: "self", anyOf: [{ $dynamicRef: "#self" }] }, "# -> #/anyOf/0 -> #"],
  [{ $ref: "#/$defs/b", $defs: { b: { not: ROOT } } }, "# -> #/$defs/b -> #/$defs/b/not -> #"],
  [{ properties: { a: { anyOf: [FIELD] } } }, "#/properties/a -> #/properties/a/anyOf/0 -> #/properties/a"],
])("the loop in %j is found, and a request that reaches it gets an error with its path", (value, loop) => {
  const schema = schemaOf(value);
  expect(schema.loops).toEqual([loop]);
  expect(() => parse(schema, { a: 1 })).toThrow(`params schema has an endless loop: ${loop}`);
});

test("a request that does not reach the loop is validated as usual", () => {
  const schema = schemaOf({ properties: { a: { anyOf: [FIELD] }, b: { type: "string" } } });
  expect(parse(schema, { b: "" }).command).toBe("eval");
  expect(() => parse(schema, { b: 1 })).toThrow("request validation error");
});

test("a default that reaches the loop is rejected with the loop's path", () => {
  expect(() => schemaOf({ properties: { a: { anyOf: [FIELD], default: 1 } } })).toThrow("/anyOf/0");
});

test.each([
  { anyOf: [{ type: "object" }, { items: ROOT }], properties: { a: ROOT } },
  { anyOf: [{ $ref: "#/$defs/a" }, { $ref: "#/$defs/a" }], $defs: { a: {} } },
  { $defs: { unused: { anyOf: [{ $ref: "#/$defs/unused" }] } } },
  { else: ROOT },
])("%j has no loop", (value) => {
  const schema = schemaOf(value);
  expect(schema.loops).toEqual([]);
  expect(parse(schema, { a: {} }).command).toBe("eval");
});
