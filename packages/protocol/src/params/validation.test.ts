// Tests the validation of a request's `params` against a function's JSON Schema. Schemas and values are
// written as JSON text, because a JavaScript number cannot represent values such as 1e400.
import { describe, expect, test, vi } from "vitest";
import { chunksToString } from "../json/text.ts";
import { parseRequest } from "../request.ts";
import { ParamsSchema } from "./schema.ts";

const schemaOf = (text) => new ParamsSchema(Buffer.from(text));

function parseWithSchema(schema, params, language?) {
  const body = Buffer.from(`{"response":1,"answer":1,"params":${params}}`);
  return parseRequest("eval", body, undefined, schemaOf(schema).checker(language));
}

/** Returns the error messages by field, or undefined if the params are accepted. */
function errorsOf(schema, params, language?) {
  try {
    parseWithSchema(schema, params, language);
    return undefined;
  } catch (error) {
    if (error.code !== "INVALID_REQUEST") throw error;
    return error.details.fields;
  }
}

/** Like `errorsOf`, but applies the schema to the value of one field, `params.v`. */
const valueErrors = (schema, value, language?) =>
  errorsOf(`{"properties":{"v":${schema}}}`, `{"v":${value}}`, language);

describe("the schema of a value", () => {
  // Most rows need exact arithmetic on numbers that a double would round.
  test.each([
    ['{"maximum":1}', "-1e400", "1e400"],
    ['{"maximum":1}', "1.0", "1.00000000000000000001"],
    ['{"maximum":9007199254740992}', "9007199254740992", "9007199254740993"],
    ['{"maximum":1e400}', "10e399", "1.1e400"],
    ['{"minimum":0}', "-0.0", "-1e-400"],
    ['{"minimum":-1e400}', "-9e399", "-2e400"],
    ['{"exclusiveMinimum":0}', "1e-400", "0e400"],
    ['{"exclusiveMaximum":1e-400}', "0", "0.1E-399"],
    ['{"multipleOf":0.01}', "12345678.91", "1e-11"],
    ['{"multipleOf":0.1}', "0.3", "0.30000000000000004"],
    ['{"multipleOf":2}', "9007199254740994", "9007199254740993"],
    ['{"multipleOf":1e-400}', "3e-400", "1e-401"],
    ['{"multipleOf":1024}', "1e999999999999", "1e9"],
    ['{"multipleOf":3}', "-3e999999999999", "1e999999999999"],
    ['{"type":"integer"}', "1e400", "1e-400"],
    ['{"type":"integer"}', "1.0", "9007199254740992.5"],
    ['{"type":"number"}', "1e400", '"1"'],
    ['{"type":["integer","null"]}', "null", "0.5"],
    ['{"type":["string","object"]}', '""', "1e400"],
    ['{"const":9007199254740993}', "9007199254740993.0", "9007199254740992"],
    ['{"const":{"a":[1e400],"b":0}}', '{"b":-0,"a":[10e399]}', '{"a":[2e400],"b":0}'],
    ['{"enum":[0,1e400]}', "0.0", "1e-400"],
    ['{"uniqueItems":true}', "[[[1],2],[[1,2]]]", "[[1],[1.0]]"],
    ['{"uniqueItems":true}', "[1e400,2e400,null]", "[1e400,10e399]"],
    ['{"uniqueItems":true}', "[9007199254740992,9007199254740993]", "[0,-0]"],
    ['{"uniqueItems":true}', '[{"__proto__":1},{"__proto__":2}]', '[{"a":1,"b":2},{"b":2,"a":1}]'],
    ['{"minLength":1e400}', "1", '"a"'],
    ['{"minItems":1,"maxItems":1e400}', "[1]", "[]"],
    // The remaining rows cover bugs in TypeBox, the validator library. workarounds.ts avoids these bugs.
    ['{"not":{"items":true,"minItems":2},"unevaluatedItems":false}', "[]", "[1]"],
    ['{"unevaluatedProperties":false}', "[1]", '{"a":1}'],
    ['{"contains":{"const":1},"minContains":0,"unevaluatedItems":false}', "[1]", "[2]"],
    ['{"contains":{"type":"array","items":true},"unevaluatedItems":false}', "[[1,2]]", "[[1,2],3]"],
    [
      '{"properties":{"a":true},"if":{"properties":{"a":{"const":1}}},"unevaluatedProperties":false}',
      '{"a":2}',
      '{"b":2}',
    ],
  ])("%s accepts %s and rejects %s", (schema, valid, invalid) => {
    expect(valueErrors(schema, valid)).toBeUndefined();
    expect(Object.keys(valueErrors(schema, invalid))).toEqual([expect.stringMatching(/^params\.v/)]);
  });

  test("keeps the exact text of its numbers in error messages, including translated ones", () => {
    expect(valueErrors('{"maximum":1e400}', "2e400")).toEqual({ "params.v": ["must be <= 1e400"] });
    expect(valueErrors('{"maximum":1e400}', "2e400", "de")["params.v"][0]).toMatch(/muss.*1e400/);
    expect(valueErrors('{"enum":[1e400,"a"]}', "1")["params.v"][0]).toMatch(/: 1e400,"a"$/);
  });

  test("may be recursive, and can check a value that is nested as deeply as a request allows", () => {
    const schema = '{"$id":"list","type":"array","items":{"$ref":"#"}}';
    // The request, its params, 509 arrays and an innermost `[]` make up the limit of 512 levels.
    const nested = (value) => `${"[".repeat(509)}${value}${"]".repeat(509)}`;
    expect(valueErrors(schema, nested("[]"))).toBeUndefined();
    expect(Object.keys(valueErrors(schema, nested("1")))).toEqual([expect.stringMatching(/^params\.v/)]);
  });
});

// In the next two `describe` blocks, `@` is replaced with the name under test.
describe.each(Object.getOwnPropertyNames(Object.prototype))(
  "a property named after Object.prototype.%s",
  (name) => {
    test.each([
      ['{"required":["@"]}', '{"@":1}', "{}"],
      ['{"properties":{"@":{"type":"string"}}}', "{}", '{"@":1}'],
      ['{"properties":{"@":true},"additionalProperties":false}', '{"@":1}', '{"a":1}'],
      ['{"additionalProperties":false}', "{}", '{"@":1}'],
      ['{"unevaluatedProperties":false}', "{}", '{"@":1}'],
      ['{"dependentRequired":{"@":["a"]}}', "{}", '{"@":1}'],
      ['{"dependencies":{"a":["@"]}}', '{"a":1,"@":1}', '{"a":1}'],
      ['{"dependentSchemas":{"@":false}}', "{}", '{"@":1}'],
      ['{"const":{"@":1}}', '{"@":1}', '{"@":2}'],
    ])("is treated like any other property by the schema %s", (...texts) => {
      const [schema, valid, invalid] = texts.map((text) => text.replaceAll("@", name));
      for (const check of [errorsOf, valueErrors]) {
        expect(check(schema, valid)).toBeUndefined();
        expect(check(schema, invalid)).toBeDefined();
      }
    });

    test("gets its default", () => {
      const { payload } = parseWithSchema(`{"properties":{"${name}":{"default":1}}}`, "{}");
      expect(chunksToString(payload)).toContain(`"params":{"${name}":1}`);
    });
  },
);

// These params belong to shimmy or to the platform that calls it, so a function's schema need not declare
// them.
describe.each(["cases", "override_eval_feedback", "symbols", "submission_context"])(
  "the reserved param %s",
  (name) => {
    test.each([
      '{"additionalProperties":false}',
      '{"unevaluatedProperties":false}',
      '{"maxProperties":0,"propertyNames":false,"patternProperties":{"":false}}',
      '{"required":["@"],"additionalProperties":false}',
      '{"required":["@"],"unevaluatedProperties":false}',
      '{"allOf":[{"properties":{"@":{"type":"array"}}}],"additionalProperties":false}',
    ])("is accepted by the schema %s", (schema) => {
      expect(errorsOf(schema.replace("@", name), `{"${name}":[]}`)).toBeUndefined();
    });

    test("is checked by a schema that names it", () => {
      const field = `params.${name}`;
      expect(errorsOf(`{"required":["${name}"]}`, "{}")).toEqual({ [field]: ["is required"] });
      const schema = `{"$ref":"#/$defs/a","$defs":{"a":{"properties":{"${name}":{"minItems":1}}}}}`;
      expect(Object.keys(errorsOf(schema, `{"${name}":[]}`))).toEqual([field]);
    });

    test("keeps its given value when the schema has a default for it", () => {
      const { payload } = parseWithSchema(`{"properties":{"${name}":{"default":[]}}}`, `{"${name}":[1]}`);
      expect(chunksToString(payload)).toContain(`"params":{"${name}":[1]}`);
    });

    test("is an ordinary name below the top level", () => {
      const schema = '{"properties":{"a":{"$ref":"#"}},"additionalProperties":false}';
      expect(Object.keys(errorsOf(schema, `{"a":{"${name}":[]}}`))).toEqual([`params.a.${name}`]);
    });
  },
);

describe("validation errors", () => {
  const objectWith = (count) =>
    JSON.stringify(Object.fromEntries(Array.from({ length: count }, (_, index) => [`k${index}`, 1])));

  test.each([
    '{"additionalProperties":false}',
    '{"additionalProperties":{"type":"string"}}',
    '{"unevaluatedProperties":false}',
    '{"propertyNames":{"maxLength":1}}',
  ])("from the schema %s name each invalid field, up to a limit of 1,000", (schema) => {
    for (const check of [errorsOf, valueErrors]) {
      expect(Object.keys(check(schema, objectWith(50)))).toHaveLength(50);
      expect(Object.keys(check(schema, objectWith(1500)))).toHaveLength(1000);
    }
  });

  test("name the field that fails a `then` subschema", () => {
    const schema = '{"if":{"required":["a"]},"then":{"required":["b"]}}';
    expect(errorsOf(schema, '{"a":1}')).toEqual({ "params.b": ["is required"] });
  });

  test("do not report the valid siblings of an invalid field", () => {
    const schema = '{"properties":{"a":true,"b":{"type":"string"}},"unevaluatedProperties":false}';
    expect(errorsOf(schema, '{"a":1,"b":1,"c":1}')).toEqual({
      "params.b": ["must be string"],
      "params.c": ["is not allowed"],
    });
  });
});

describe("schema references", () => {
  const TARGET = '"type":"number","default":2.0';
  test.each([
    `"properties":{"v":{"$id":"v.json","$ref":"#/$defs/n","$defs":{"n":{${TARGET}}}}}`,
    `"$id":"https://a.invalid/x/r","properties":{"v":{"$ref":"/x/n"}},"$defs":{"n":{"$id":"n",${TARGET}}}`,
    `"$id":"urn:a:b","properties":{"v":{"$ref":"urn:a:b#/$defs/n"}},"$defs":{"n":{${TARGET}}}`,
    `"properties":{"v":{"$ref":"#n"}},"definitions":{"n":{"$anchor":"n",${TARGET}}}`,
    `"properties":{"v":{"$ref":"#/components/a~1b%20c"}},"components":{"a/b c":{${TARGET}}}`,
    `"$ref":"base","$defs":{"n":{"$dynamicAnchor":"n",${TARGET}},
      "base":{"$id":"base","properties":{"v":{"$dynamicRef":"#n"}},"$defs":{"n":{"$dynamicAnchor":"n"}}}}`,
  ])("supply constraints and defaults in {%s}", (keywords) => {
    const schema = `{${keywords}}`;
    expect(errorsOf(schema, '{"v":""}')).toEqual({ "params.v": ["must be number"] });
    expect(chunksToString(parseWithSchema(schema, "{}").payload)).toContain('"params":{"v":2.0}');
    expect(schemaOf(schema).warnings).toEqual([]);
  });

  test.each([
    ['{"$defs":{"a":{"$id":"a"}},"$ref":"a#/$defs/missing"}', "cannot be resolved"],
    ['{"$defs":{"a":{"$id":"a","$anchor":"inner"}},"$ref":"#inner"}', "cannot be resolved"],
    ['{"properties":{"a":{"allOf":[{"$ref":"#/properties/a"}]}}}', "endless loop"],
  ])("in %s are rejected when the schema is loaded", (schema, reason) =>
    expect(() => schemaOf(schema)).toThrow(reason),
  );
});

describe("defaults", () => {
  test.each([
    ['{"a":{"items":{"type":"string"},"default":[1]}}', '"a" is not valid: a.0 must be string'],
    ['{"a":{"required":["b"],"default":{}}}', '"a" is not valid: a.b is required'],
    ['{"a":{"properties":{"b":{"maximum":1,"default":1e400}}}}', '"a.b" must be <= 1'],
    ['{"a":{"properties":{"b":{"default":1}},"patternProperties":{"b":false}}}', '"a.b" is not allowed'],
    ['{"cases":{"type":"array","default":1}}', '"cases" must be array'],
  ])("that are invalid, as in %s, are rejected when the schema is loaded", (properties, reason) => {
    expect(() => schemaOf(`{"properties":${properties}}`)).toThrow(`the default of ${reason}`);
  });

  test("under `items` are not validated, because they are never applied", () => {
    expect(valueErrors('{"items":{"type":"string","default":null}}', '["a"]')).toBeUndefined();
  });

  test("are added to nested objects in the params of each element of params.cases", () => {
    const schema = '{"properties":{"u":{"required":["s"],"properties":{"s":{"default":1.0}}}}}';
    const cases = ['{"u":{"t":2}}', '{"u":{"s":3}}', '{"x":4}'].map(
      (params) => `{"answer":1,"mark":1,"params":${params}}`,
    );
    const request = parseWithSchema(schema, `{"u":{},"cases":[${cases}]}`);
    expect(request.cases.map(({ payload }) => JSON.parse(chunksToString(payload)).params.u)).toEqual([
      { t: 2, s: 1 },
      { s: 3 },
      { s: 1 },
    ]);
  });
});

describe("the params of each element of params.cases", () => {
  /** Returns `params` as JSON, with a list of cases. Each element of `changes` is the params of one case. */
  const withCases = (params, changes) =>
    JSON.stringify({ ...params, cases: changes.map((change) => ({ answer: 1, mark: 1, params: change })) });
  const NUMBERS_IF_STRICT =
    '{"if":{"required":["strict"]},"then":{"additionalProperties":{"type":"number"}}}';

  // Each row has a schema, the request's params, a valid case's params and an invalid case's params.
  test.each([
    [NUMBERS_IF_STRICT, { a: "", b: "", c: 1 }, { strict: 1, a: 1, b: 1 }, { strict: 1, a: 1 }],
    ['{"maxProperties":3}', { a: 1, b: 1, c: 1 }, { b: 2 }, { d: 1 }],
    ['{"minProperties":3,"dependentRequired":{"d":["e"]}}', { a: 1, b: 1, c: 1 }, { a: 2 }, { d: 1 }],
    ['{"enum":[{"a":1,"b":1},{"a":2,"b":1}]}', { a: 1, b: 1 }, { a: 2 }, { b: 2 }],
    ['{"dependentSchemas":{"s":{"propertyNames":{"maxLength":1}}}}', { a: 1, bb: 1 }, { t: 1 }, { s: 1 }],
    ['{"dependentSchemas":{"s":{"patternProperties":{"^x":false}}}}', { a: 1, x: 1 }, { t: 1 }, { s: 1 }],
  ])(
    "are validated against %s together with the request's params that they do not override",
    (schema, params, ...changes) => {
      const [valid, invalid] = parseWithSchema(schema, withCases(params, changes)).cases;
      expect(valid.problem).toBeUndefined();
      expect(invalid.problem).toContain("Invalid params field");
    },
  );

  /** Measures the work of validation, by counting how often the pattern `^counted` is tested. */
  function countPatternTests(schema, params) {
    const spy = vi.spyOn(RegExp.prototype, "test");
    try {
      parseWithSchema(schema, params);
      return spy.mock.contexts.filter(({ source }) => source === "^counted").length;
    } finally {
      spy.mockRestore();
    }
  }
  const list = Array.from({ length: 1000 }, (_, index) => `counted${index}`);
  const LIST_SCHEMA = '{"properties":{"list":{"items":{"pattern":"^counted"}}}}';

  test.each([
    ["a large field", LIST_SCHEMA, { list }],
    [
      "a large field that each case makes invalid",
      `{"dependentSchemas":{"n":${LIST_SCHEMA}}}`,
      { list: [...list, ""] },
    ],
    // Spreading the list makes 1,000 fields, named "0" to "999". Each name is tested against the pattern.
    ["many fields", '{"patternProperties":{"^counted":false}}', { ...list }],
  ])("are validated without checking %s again for each case", (_, schema, params) => {
    const changes = Array.from({ length: 100 }, (_, n) => ({ n }));
    const count = countPatternTests(schema, withCases(params, changes));
    // If everything were checked again for each of the 100 cases, `count` would be about 100 * list.length.
    expect(count).toBeGreaterThanOrEqual(list.length);
    expect(count).toBeLessThan(3 * list.length);
  });

  test("are merged with the request's params, minus `cases`, and passed whole to a checker that is a plain function", () => {
    const check = vi.fn(() => ({ defaults: new Map() }));
    const body = `{"response":1,"answer":1,"params":${withCases({ a: 1 }, [{ b: 1 }])}}`;
    parseRequest("eval", Buffer.from(body), undefined, check);
    expect(check.mock.calls.map(([fields]) => [...fields.keys()])).toEqual([["a"], ["a", "b"]]);
  });
});

describe("schema warnings", () => {
  test.each([
    ['{"additionalproperties":false}', /"additionalproperties" at the top level.*"additionalProperties"\?$/],
    ['{"atol":{"type":"number"}}', /"atol" at the top level.*move it into "properties"/],
    ['{"properties":{"a":{"items":{"minimun":1}}}}', /"minimun" at \/properties\/a\/items.*"minimum"\?$/],
    ['{"$defs":{"a":{"max":1}}}', /"max" at \/\$defs\/a.*"maximum"\?$/],
    ['{"ref":"#"}', /"\$ref"\?$/],
    ['{"anyOf":[{"nullable":true}]}', /"nullable" at \/anyOf\/0 checks nothing\.$/],
    ['{"format":"e-mail"}', /format "e-mail".*"email"\?$/],
  ])("name the unknown keyword or format in %s", (schema, message) => {
    expect(schemaOf(schema).warnings).toEqual([expect.stringMatching(message)]);
  });

  test("are not given for annotations, data, property names or supported draft-07 keywords", () => {
    const schema = `{"$schema":"http://json-schema.org/draft-07/schema#","title":"","description":"",
      "x-ui":{"a":1},"$comment":"","examples":[{"a":1}],"definitions":{"a":{"const":{"b":1}}},
      "dependencies":{"a":["b"]},"properties":{"c":{"default":{"d":1},"deprecated":true,"format":"date"}}}`;
    expect(schemaOf(schema).warnings).toEqual([]);
  });
});
