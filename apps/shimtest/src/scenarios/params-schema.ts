// The program under test validates a request's `params` against a JSON Schema that the function's author
// supplies.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expectEqual, expectError, expectFailureExit, expectResult, expectThat } from "../harness/expect.ts";
import type { Fixture } from "../harness/fixture.ts";
import { allRequire, type Scenario } from "./scenario.ts";

/** Writes the schema to a file, and returns launch options that point the program to that file. */
function withSchema(fixture: Fixture, schema: string) {
  const file = join(fixture.folder, "schema.json");
  writeFileSync(file, schema);
  return { env: { FUNCTION_PARAMS_SCHEMA: file } };
}

/** Sends `params` as raw JSON text, because JavaScript cannot represent every JSON number exactly. */
const send = (fixture: Fixture, params: string) =>
  fixture.client.post(`{"response":1,"answer":1,"params":${params}}`);

/** Expects the request to be refused with an error that names `params.<field>`. */
async function expectRefused(fixture: Fixture, params: string, field: string): Promise<void> {
  expectError(fixture, await send(fixture, params), "INVALID_REQUEST", new RegExp(`params\\.${field}`));
}

export const paramsSchema: Scenario[] = allRequire("params-schema", [
  {
    name: "a misspelled param is refused, and the schema's defaults are added",
    async run(fixture) {
      const schema =
        '{"properties":{"feedback":{"type":"string","default":"by default"}},"additionalProperties":false}';
      await fixture.start(withSchema(fixture, schema));
      // "feedbak" is a deliberate misspelling.
      await expectRefused(fixture, '{"feedbak":""}', "feedbak");
      // The test function returns `params.feedback`, so the result shows that the default was added. The
      // request also checks that `cases` is allowed, although the schema does not list it.
      expectResult(await fixture.client.evaluate(1, 1, { cases: [] }), { feedback: "by default" });
    },
  },
  {
    name: "numbers are validated without rounding, and differently nested arrays count as unique",
    async run(fixture) {
      const schema = `{"properties":{"limit":{"maximum":1},"step":{"multipleOf":0.01},
        "id":{"const":9007199254740993},"list":{"uniqueItems":true}}}`;
      await fixture.start(withSchema(fixture, schema));
      // A validator that uses doubles can get each of these wrong. 1e400 becomes Infinity, 1e-11 is close
      // enough to 0 to pass as a multiple of 0.01, and 9007199254740992 equals the schema's 9007199254740993.
      await expectRefused(fixture, '{"limit":1e400}', "limit");
      await expectRefused(fixture, '{"step":1e-11}', "step");
      await expectRefused(fixture, '{"id":9007199254740992}', "id");
      expectResult(
        await send(fixture, '{"step":12345678.91,"id":9007199254740993,"list":[[[1],2],[[1,2]]]}'),
      );
    },
  },
  {
    name: "params named toString or valueOf are validated like any others",
    async run(fixture) {
      // Every JavaScript object inherits these two names, so a careless validator finds them even in `{}`.
      await fixture.start(
        withSchema(fixture, '{"required":["toString"],"properties":{"valueOf":{"type":"null"}}}'),
      );
      await expectRefused(fixture, "{}", "toString");
      expectResult(await send(fixture, '{"toString":1}'));
    },
  },
  {
    name: "params that Lambda Feedback adds are validated only if the schema names them",
    async run(fixture) {
      // The Lambda Feedback platform adds `cases`, `symbols` and `submission_context` to the params of any
      // function.
      const schema =
        '{"required":["cases"],"properties":{"symbols":{"type":"object"}},"additionalProperties":false}';
      await fixture.start(withSchema(fixture, schema));
      await expectRefused(fixture, "{}", "cases");
      await expectRefused(fixture, '{"cases":[],"symbols":1}', "symbols");
      expectResult(await send(fixture, '{"cases":[],"symbols":{},"submission_context":{}}'));
    },
  },
  {
    name: "a $ref inside a subschema with its own $id is resolved, and the error names every invalid field",
    requires: ["error-codes"],
    async run(fixture) {
      const schema = '{"additionalProperties":{"$id":"a","$ref":"#/$defs/b","$defs":{"b":{"type":"null"}}}}';
      await fixture.start(withSchema(fixture, schema));
      // Some validators stop after the first few errors, so the request has many invalid fields.
      const names = Array.from({ length: 30 }, (_, index) => `field${index}`);
      const { error } = await send(fixture, `{${names.map((name) => `"${name}":1`)}}`);
      const expected = names.map((name) => `params.${name}`);
      expectEqual("the fields that the error names", Object.keys(error?.fields ?? {}), expected);
    },
  },
  {
    name: "a default that violates its own schema stops start-up, and is named in the log",
    async run(fixture) {
      const schema = '{"properties":{"units":{"items":{"type":"string"},"default":[1]}}}';
      const program = fixture.launch(withSchema(fixture, schema));
      await expectFailureExit(program);
      await program.waitForLog("units");
    },
  },
  {
    name: "/openapi.json includes the schema, and its references resolve within the document",
    requires: ["openapi", "openapi-params"],
    async run(fixture) {
      const schema = `{"$id":"https://example.com/params","properties":{"unit":{"$ref":"#/$defs/unit"}},
        "$defs":{"unit":{"enum":["m","s"]}}}`;
      await fixture.start(withSchema(fixture, schema));
      const { text } = await fixture.client.get("/openapi.json");
      const document = JSON.parse(text);
      // Follows a reference such as "#/components/schemas/Name" from the root of the document.
      const resolveRef = ({ $ref }: { $ref: string }) =>
        $ref
          .split("/")
          .slice(1)
          .reduce((parent, key) => parent?.[key], document);
      for (const name of ["EvalRequest", "PreviewRequest"]) {
        const [reference] = document.components.schemas[name].properties.params.allOf ?? [];
        expectThat(reference, `the params of ${name} refer to no schema`);
        expectEqual(
          `the schema of params.unit in ${name}`,
          resolveRef(resolveRef(reference).properties.unit),
          {
            enum: ["m", "s"],
          },
        );
      }
      expectThat(
        !text.includes('"$id"'),
        "the document contains an $id, which changes how its references resolve",
      );
    },
  },
  {
    name: "unknown schema keywords are named in the log, and requests still succeed",
    async run(fixture) {
      // Two likely mistakes: the param `atol` is outside `properties`, and `additionalProperties` is
      // written in lower case.
      const program = await fixture.start(withSchema(fixture, '{"atol":{},"additionalproperties":false}'));
      await program.waitForLog("atol");
      await program.waitForLog("additionalproperties");
      expectResult(await send(fixture, "{}"));
    },
  },
  {
    name: "in a large request, each case is validated with its own params",
    requires: ["case-warnings"],
    async run(fixture) {
      await fixture.start(
        withSchema(fixture, '{"properties":{"list":{"items":{"maximum":1}},"n":{"minimum":99}}}'),
      );
      // Every case (an alternative answer) equals the response, but only the last has a valid `n`, so the
      // others must be skipped. Each case also inherits the long `list` from the request's params. A program
      // that validates that list again for each case will be slow.
      const cases = Array.from({ length: 100 }, (_, n) => ({ answer: "given", feedback: "", params: { n } }));
      const params = { list: Array(90_000).fill(1), cases };
      const httpResponse = await fixture.client.post({ response: "given", answer: "right", params });
      expectResult(httpResponse, { matched_case: 99 });
    },
  },
  {
    name: "a loop in the schema is logged at start-up, and named in the error of a request that reaches it",
    requires: ["schema-loops"],
    async run(fixture) {
      const schema = '{"properties":{"a":{"anyOf":[{"$ref":"#/properties/a"}]}}}';
      const program = await fixture.start(withSchema(fixture, schema));
      await program.waitForLog("#/properties/a/anyOf/0");
      expectResult(await send(fixture, '{"b":1}'));
      // shimmy validates the larger request on another thread.
      for (const params of ['{"a":1}', `{"a":"${"x".repeat(20_000)}"}`]) {
        const { status, text } = await send(fixture, params);
        expectThat(
          status === 500 && /params schema.*anyOf/.test(text),
          `expected the loop, got ${status} ${text}`,
        );
      }
    },
  },
]);
