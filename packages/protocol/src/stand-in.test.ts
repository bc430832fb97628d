// `MessageValidator` validates a small stand-in for each value, such as `0` for any number or `""` for a long
// string. That works only for some JSON Schema keywords, so the validator must throw if a schema uses any
// other keyword. See stand-in.ts.
import * as fc from "fast-check";
import { Check } from "typebox/schema";
import * as Type from "typebox/type";
import { expect, test } from "vitest";
import { bytesOf } from "../test/helpers.ts";
import { MessageValidator } from "./validator.ts";

function isValid(schema, text) {
  const validator = new MessageValidator(schema);
  return validator.validateText(validator.readFields(bytesOf(text))) === undefined;
}
const withField = (schema) => ({ type: "object", properties: { a: schema } });

test.each([
  ["minLength", { type: "string", minLength: 1 }],
  ["pattern", { pattern: "x" }],
  ["minimum", { minimum: 1 }],
  ["type", { type: ["integer", "null"] }],
  ["const", { const: "x" }],
  // The stand-ins for numbers and long strings are 0 and "", so an enum may not list a number or "".
  ["enum", { enum: [1] }],
  ["enum", { enum: [""] }],
  // An enum value may have at most 16 characters.
  ["enum", { enum: ["x".repeat(17)] }],
  ["not", { not: { const: 1 } }],
  ["anyOf", { anyOf: [{ type: "string" }] }],
  // A required field must also be listed in `properties`.
  ["required", { required: ["b"] }],
  ["additionalProperties", { additionalProperties: false }],
  ["items", { items: false }],
  ["uniqueItems", { uniqueItems: true }],
  // This is how TypeBox stores a custom check.
  ["~refine", Type.Refine(Type.String(), (text) => text !== "")],
])(
  "validation throws for an unsupported use of %s, even if the message lacks the field (%#)",
  (keyword, schema) => {
    expect(() => isValid(withField(schema), "{}")).toThrow(`cannot validate "${keyword}" at #/properties/a;`);
    expect(() => isValid(withField({ items: schema }), "{}")).toThrow("at #/properties/a/items;");
  },
);

test("validation throws if a property's schema is a boolean instead of an object", () => {
  expect(() => isValid(withField(false), "{}")).toThrow("cannot validate");
});

test("the longest allowed enum value is recognised when every character is escaped", () => {
  expect(isValid(withField({ enum: ["x".repeat(16)] }), `{"a":"${"\\u0078".repeat(16)}"}`)).toBe(true);
});

test("with any supported keywords, a stand-in is valid exactly when the real value is", async () => {
  const { schema, value } = fc.letrec((tie) => ({
    schema: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(
        {},
        { not: { type: "null" } },
        { enum: ["x", true, null] },
        { type: ["string", "number"] },
      ),
      fc.record({ items: tie("schema"), minItems: fc.nat(2), maxItems: fc.nat(2) }, { requiredKeys: [] }),
      fc.record({ properties: fc.record({ a: tie("schema") }), required: fc.subarray(["a"]) }),
    ),
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom("", "x", "y".repeat(200), 1.5, true, false, null),
      fc.array(tie("value"), { maxLength: 4 }),
      fc.record({ a: tie("value"), b: tie("value") }, { requiredKeys: [] }),
    ),
  }));
  await fc.assert(
    fc.property(schema, value, (fieldSchema, fieldValue) => {
      expect(isValid(withField(fieldSchema), JSON.stringify({ a: fieldValue }))).toBe(
        Check(withField(fieldSchema), { a: fieldValue }),
      );
    }),
    { numRuns: 2000 },
  );
});
