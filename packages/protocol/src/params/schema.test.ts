import { expect, test } from "vitest";
import { chunksToString } from "../json/text.ts";
import { parseRequest } from "../request.ts";
import { ParamsSchema } from "./schema.ts";

const SCHEMA = `{
  "$ref": "#/$defs/common", "unevaluatedProperties": false,
  "properties": {
    "atol": {"$ref": "#/$defs/tolerance"},
    "units": {"type": "object", "additionalProperties": false, "properties": {"system": {"enum": ["SI"], "default": "SI"}}},
    "mail": {"type": "string", "format": "email"}
  },
  "$defs": {"tolerance": {"type": "number", "default": 2.0}, "common": {"properties": {"default": {"default": {"$ref": "x"}}}}}
}`;
const DEFAULTS = '"atol":2.0,"default":{"$ref":"x"}';
const schemaOf = (text) => new ParamsSchema(Buffer.from(text));

function read(params, { kind = "eval", language, schema = SCHEMA } = {}) {
  const body =
    kind === "evaluate"
      ? `{"submission":{"type":"OTHER","content":{"value":1}},"task":{"referenceSolution":{"value":1}},"configuration":{"params":${params}}}`
      : `{"response":1,${kind === "eval" ? '"answer":1,' : ""}"params":${params}}`;
  try {
    return parseRequest(kind, Buffer.from(body), undefined, schemaOf(schema).checker(language));
  } catch (error) {
    return error.details.fields;
  }
}
const paramsOf = ({ payload }) => chunksToString(payload).replace(/^.*?"params":(.*)}$/, "$1");

test.each([
  ["{}", `{${DEFAULTS}}`],
  ['{"default":null,"atol":1.0}', '{"default":null,"atol":1.0}'],
  [
    '{"units":{},"override_eval_feedback":1,"cases":0}',
    `{"units":{"system":"SI"},"override_eval_feedback":1,"cases":0,${DEFAULTS}}`,
  ],
])("%s gets its defaults last, as the schema wrote them", (params, expected) => {
  for (const kind of ["eval", "preview", "evaluate"]) expect(paramsOf(read(params, { kind }))).toBe(expected);
});

test.each([
  ['{"atol":"0.1"}', "params.atol", "must be number"],
  ['{"atoll":1}', "params.atoll", "is not allowed"],
  ['{"__proto__":1}', "params.__proto__", "is not allowed"],
  ['{"units":{"a/b":1}}', "params.units.a/b", "is not allowed"],
  ['{"units":{"system":"cgs"}}', "params.units.system", '"SI"'],
  ['{"mail":"nobody"}', "params.mail", "email"],
])("%s is rejected at %s", (params, field, problem) => {
  expect(read(params)[field].join()).toContain(problem);
  expect(read(params, { kind: "evaluate" })[`configuration.${field}`]).toBeDefined();
});

test("each case is checked with its own params, and a bad one is not tried", () => {
  const cases =
    '"cases":[{"answer":1,"feedback":""},{"answer":1,"feedback":"","params":{"atol":"x"}},{"answer":1,"feedback":"","params":{"atol":3}}]';
  const [plain, bad, own] = read(`{${cases}}`).cases;
  expect(paramsOf(plain)).toBe(`{${cases},${DEFAULTS}}`);
  expect(bad.problem).toContain("params.atol must be number");
  expect(paramsOf(own)).toBe(`{${cases},"atol":3,"default":{"$ref":"x"}}`);
});

test.each([
  ["de-AT", /muss/],
  ["xx, fr;q=0.4, de;q=0.5", /muss/],
  ["de;q=0, constructor, fr", /doit/],
  ["en-GB, de", /must/],
  ["*", /must/],
])("Accept-Language: %s", (language, message) => {
  expect(read('{"atol":""}', { language })["params.atol"][0]).toMatch(message);
});

test("a file may be UTF-16", () => {
  expect(new ParamsSchema(Buffer.from(`\ufeff${SCHEMA}`, "utf16le")).text).toEqual(schemaOf(SCHEMA).text);
});

test.each([
  ['{"properties":{"a":{"$ref":"https://schemas.invalid/a.json"}}}', "points outside the file"],
  ['{"properties":{"default":{"$ref":"other.json#/a"}}}', "points outside the file"],
  ['{"$ref":"#/$defs/missing"}', "cannot be resolved"],
  ['{"properties":{"a":{"type":"nubmer"}}}', "/properties/a/type"],
  ['{"type":"object",}', "line 1, column 18"],
  ['{"properties":{"a":{"type":"boolean","default":"false"}}}', 'the default of "a" must be boolean'],
  ["[]", "not an object"],
])("%s is rejected as a schema", (text, reason) => expect(() => schemaOf(text)).toThrow(reason));
