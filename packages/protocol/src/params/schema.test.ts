import { expect, test } from "vitest";
import { chunksToString } from "../json/text.ts";
import { parseRequest } from "../request.ts";
import { ParamsSchema } from "./schema.ts";

// `$defs.common` declares a property named "default", whose default value is `{"$ref": "x"}`. Neither that
// name nor that value may be mistaken for a schema keyword.
const SCHEMA = `{
  "$ref": "#/$defs/common", "unevaluatedProperties": false,
  "properties": {
    "atol": {"$ref": "#/$defs/tolerance"},
    "units": {"type": "object", "additionalProperties": false, "properties": {"system": {"enum": ["SI"], "default": "SI"}}},
    "mail": {"type": "string", "format": "email"}
  },
  "$defs": {"tolerance": {"type": "number", "default": 2.0}, "common": {"properties": {"default": {"default": {"$ref": "x"}}}}}
}`;
/** The top-level defaults of `SCHEMA`, as they are appended to the params. */
const DEFAULTS = '"atol":2.0,"default":{"$ref":"x"}';
const schemaOf = (text) => new ParamsSchema(Buffer.from(text));

/**
 * Parses a request that has these params. Returns the request or, if it is invalid, the error messages by
 * field. The kind `evaluate` is a request to the `/evaluate` route, whose params are under `configuration`.
 */
function parseOrErrors(params, { kind = "eval", language, schema = SCHEMA } = {}) {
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

/** Returns the JSON text of the params that the function would receive. They are the payload's last field. */
const paramsOf = ({ payload }) => chunksToString(payload).replace(/^.*?"params":(.*)}$/, "$1");

test.each([
  ["{}", `{${DEFAULTS}}`],
  ['{"default":null,"atol":1.0}', '{"default":null,"atol":1.0}'],
  // `override_eval_feedback` and `cases` are shimmy's own params, so the schema need not declare them.
  [
    '{"units":{},"override_eval_feedback":1,"cases":0}',
    `{"units":{"system":"SI"},"override_eval_feedback":1,"cases":0,${DEFAULTS}}`,
  ],
])(
  "missing defaults are appended to the params %s, with their exact text from the schema",
  (params, expected) => {
    for (const kind of ["eval", "preview", "evaluate"])
      expect(paramsOf(parseOrErrors(params, { kind }))).toBe(expected);
  },
);

test.each([
  ['{"atol":"0.1"}', "params.atol", "must be number"],
  ['{"atoll":1}', "params.atoll", "is not allowed"],
  ['{"__proto__":1}', "params.__proto__", "is not allowed"],
  ['{"units":{"a/b":1}}', "params.units.a/b", "is not allowed"],
  ['{"units":{"system":"cgs"}}', "params.units.system", '"SI"'],
  ['{"mail":"nobody"}', "params.mail", "email"],
])("the params %s are rejected with an error for %s", (params, field, problem) => {
  expect(parseOrErrors(params)[field].join()).toContain(problem);
  expect(parseOrErrors(params, { kind: "evaluate" })[`configuration.${field}`]).toBeDefined();
});

test("each element of params.cases is validated with its own params, and an invalid one is not evaluated", () => {
  const cases =
    '"cases":[{"answer":1,"feedback":""},{"answer":1,"feedback":"","params":{"atol":"x"}},{"answer":1,"feedback":"","params":{"atol":3}}]';
  const [withoutParams, withInvalidParams, withValidParams] = parseOrErrors(`{${cases}}`).cases;
  expect(paramsOf(withoutParams)).toBe(`{${cases},${DEFAULTS}}`);
  expect(withInvalidParams.problem).toContain("params.atol must be number");
  expect(paramsOf(withValidParams)).toBe(`{${cases},"atol":3,"default":{"$ref":"x"}}`);
});

// "muss" is from the German message, and "doit" is from the French one.
test.each([
  ["de-AT", /muss/],
  // "xx" is an unknown language, and the highest weight `q` wins among the others.
  ["xx, fr;q=0.4, de;q=0.5", /muss/],
  // `q=0` rules a language out. "constructor" is a property of every object, and must not match a language.
  ["de;q=0, constructor, fr", /doit/],
  ["en-GB, de", /must/],
  ["*", /must/],
])("the Accept-Language header %j selects the language of error messages", (language, message) => {
  expect(parseOrErrors('{"atol":""}', { language })["params.atol"][0]).toMatch(message);
});

test("a schema file may be encoded as UTF-16", () => {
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
