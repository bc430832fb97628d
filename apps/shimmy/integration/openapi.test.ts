// Checks shimmy against its own OpenAPI document with Schemathesis, which generates requests from that
// document. The evaluation function here accepts every call, so any server error comes from shimmy.
import { join } from "node:path";
import { isMissing, PYTHON_TOOLS_FOLDER, run, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { serveForSuite } from "../test/serve.ts";

const SCHEMATHESIS = join(PYTHON_TOOLS_FOLDER, "schemathesis");
const CHECKS = [
  ...["not_a_server_error", "status_code_conformance", "content_type_conformance"],
  ...["response_schema_conformance", "ignored_auth"],
];
/**
 * A Python script whose arguments are an OpenAPI document and a list of requests. The script fails if the
 * document is not valid OpenAPI. Otherwise it prints whether the document allows each request.
 */
const VALIDATE_SCRIPT = `
import json, sys, jsonschema, schemathesis
document = json.loads(sys.argv[1])
schemathesis.openapi.from_dict(document).validate()
validator = jsonschema.Draft202012Validator({**document, "$ref": "#/components/schemas/EvalRequest"})
print(json.dumps([validator.is_valid(request) for request in json.loads(sys.argv[2])]))`;

describe.skipIf(isMissing(SCHEMATHESIS, "--version"))("schemathesis", () => {
  // shimmy posts progress events to a request's `callbackUrl`. This flag allows only a made-up host, so that
  // shimmy never resolves or connects to a URL that Schemathesis generated.
  const callbackFlags = ["--progress-allowed-hosts", "no-generator-writes-this.invalid"];
  const { address } = serveForSuite(
    ...callbackFlags,
    // Requires the API key "key", so that the `ignored_auth` check has authentication to test.
    "-k",
    "key",
    "--",
    process.execPath,
    "apps/shimmy/test/agreeable-function.mjs",
  );

  test("finds no server error, and no response that /openapi.json does not describe", {
    timeout: 600_000,
  }, async () => {
    const args = ["run", `${address()}/openapi.json`, "-H", "api-key: key", "--checks", CHECKS.join()];
    const runOptions = ["--seed", "1", "--max-examples", "60", "--no-color"];
    const report = await run(SCHEMATHESIS, [...args, ...runOptions], { cwd: temporaryFolder() });
    // At least 100 requests were generated, and all of them passed.
    expect(report).toMatch(/\b(\d{3,}) generated, \1 passed/);
  });
});

describe.skipIf(isMissing(SCHEMATHESIS, "--version"))("with a JSON Schema for the request's params", () => {
  const flags = ["--params-schema", "apps/shimmy/test/references.schema.json"];
  const { address, send } = serveForSuite(
    ...flags,
    "--",
    process.execPath,
    "apps/shimmy/test/agreeable-function.mjs",
  );

  test("/openapi.json is valid, and accepts the same requests as shimmy", async () => {
    // The schema requires `atol`, but gives it a default, so `{}` is valid. The schema forbids unknown
    // params, but shimmy still allows `cases`, which the platform adds. The last three are invalid: `atol`
    // must not be negative, `unit` must be "m" or "s", and `atoll` is unknown.
    const requests = [{}, { unit: "m", cases: [] }, { atol: -1 }, { unit: "kg" }, { atoll: 1 }].map(
      (params) => ({ response: 1, answer: 1, params }),
    );
    const expected = [true, true, false, false, false];
    const document = await (await fetch(`${address()}/openapi.json`)).text();
    const output = await run(
      join(PYTHON_TOOLS_FOLDER, "python"),
      ["-c", VALIDATE_SCRIPT, document, JSON.stringify(requests)],
      {
        cwd: temporaryFolder(),
      },
    );
    expect(JSON.parse(output)).toEqual(expected);
    expect(await Promise.all(requests.map(async (request) => (await send("/", request)).ok))).toEqual(
      expected,
    );
  });
});
