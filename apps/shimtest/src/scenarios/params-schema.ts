import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expectError, expectResult, expectSame, expectThat } from "../harness/expect.ts";
import type { Trial } from "../harness/trial.ts";
import { needing, type Scenario } from "./scenario.ts";

function setupFor(trial: Trial, schema: string) {
  const file = join(trial.folder, "schema.json");
  writeFileSync(file, schema);
  return { env: { FUNCTION_PARAMS_SCHEMA: file } };
}

/** Takes JSON text, because JavaScript cannot hold every number that JSON can. */
const send = (trial: Trial, params: string) =>
  trial.client.post(`{"response":1,"answer":1,"params":${params}}`);

async function expectRefused(trial: Trial, params: string, field: string): Promise<void> {
  expectError(trial, await send(trial, params), "INVALID_REQUEST", new RegExp(`params\\.${field}`));
}

export const paramsSchema: Scenario[] = needing("params-schema", [
  {
    name: "a schema for params refuses a mistyped one, and adds its defaults",
    async run(trial) {
      const schema =
        '{"properties":{"feedback":{"type":"string","default":"by default"}},"additionalProperties":false}';
      await trial.start(setupFor(trial, schema));
      await expectRefused(trial, '{"feedbak":""}', "feedbak");
      expectResult(await trial.client.evaluate(1, 1, { cases: [] }), { feedback: "by default" });
    },
  },
  {
    name: "numbers and arrays are compared exactly",
    async run(trial) {
      const schema = `{"properties":{"limit":{"maximum":1},"step":{"multipleOf":0.01},
        "id":{"const":9007199254740993},"list":{"uniqueItems":true}}}`;
      await trial.start(setupFor(trial, schema));
      await expectRefused(trial, '{"limit":1e400}', "limit");
      await expectRefused(trial, '{"step":1e-11}', "step");
      await expectRefused(trial, '{"id":9007199254740992}', "id");
      expectResult(await send(trial, '{"step":12345678.91,"id":9007199254740993,"list":[[[1],2],[[1,2]]]}'));
    },
  },
  {
    name: "names that JavaScript objects inherit are ordinary names",
    async run(trial) {
      await trial.start(
        setupFor(trial, '{"required":["toString"],"properties":{"valueOf":{"type":"null"}}}'),
      );
      await expectRefused(trial, "{}", "toString");
      expectResult(await send(trial, '{"toString":1}'));
    },
  },
  {
    name: "the platform's fields are checked only if the schema names them",
    async run(trial) {
      const schema =
        '{"required":["cases"],"properties":{"symbols":{"type":"object"}},"additionalProperties":false}';
      await trial.start(setupFor(trial, schema));
      await expectRefused(trial, "{}", "cases");
      await expectRefused(trial, '{"cases":[],"symbols":1}', "symbols");
      expectResult(await send(trial, '{"cases":[],"symbols":{},"submission_context":{}}'));
    },
  },
  {
    name: "an embedded $id resolves, and every invalid field is named",
    needs: ["error-codes"],
    async run(trial) {
      const schema = '{"additionalProperties":{"$id":"a","$ref":"#/$defs/b","$defs":{"b":{"type":"null"}}}}';
      await trial.start(setupFor(trial, schema));
      const names = Array.from({ length: 30 }, (_, index) => `field${index}`);
      const { error } = await send(trial, `{${names.map((name) => `"${name}":1`)}}`);
      const expected = names.map((name) => `params.${name}`);
      expectSame("the fields", Object.keys(error?.fields ?? {}), expected);
    },
  },
  {
    name: "a default that breaks its own schema is named at the start",
    async run(trial) {
      const schema = '{"properties":{"units":{"items":{"type":"string"},"default":[1]}}}';
      const program = trial.launch(setupFor(trial, schema));
      expectThat((await program.ended()) !== 0, "the program exited with status 0");
      await program.logs("units");
    },
  },
  {
    name: "unknown keywords are named in the log",
    async run(trial) {
      const program = await trial.start(setupFor(trial, '{"atol":{},"additionalproperties":false}'));
      await program.logs("atol");
      await program.logs("additionalproperties");
      expectResult(await send(trial, "{}"));
    },
  },
  {
    name: "each case of a large request is checked with its own params",
    needs: ["case-warnings"],
    async run(trial) {
      await trial.start(
        setupFor(trial, '{"properties":{"list":{"items":{"maximum":1}},"n":{"minimum":99}}}'),
      );
      const cases = Array.from({ length: 100 }, (_, n) => ({ answer: "given", feedback: "", params: { n } }));
      const params = { list: Array(90_000).fill(1), cases };
      const answer = await trial.client.post({ response: "given", answer: "right", params });
      expectResult(answer, { matched_case: 99 });
    },
  },
]);
