// AWS's own emulator runs the binary with the SymPy example, through the example image's entrypoint.
import { join } from "node:path";
import { BINARY, isMissing, root, spawnProgram, TOOLS } from "@shimmy/tooling/testing";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { freeAddress } from "../test/addresses.ts";

const PYTHON = join(root, "examples/python-sympy/.venv/bin/python");
const REQUEST = { response: "(x+1)**2", answer: "x**2+2*x+1" };
const BODY = JSON.stringify(REQUEST);
const ALB = { requestContext: { elb: { targetGroupArn: "arn" } }, httpMethod: "POST", path: "/" };
const V1 = { requestContext: { stage: "prod" }, httpMethod: "POST", path: "/sympy" };
const v2 = (method, rawPath) => ({
  version: "2.0",
  rawPath,
  requestContext: { http: { method, path: rawPath } },
});

function emulateForSuite(settings) {
  let emulator;
  let url;
  beforeAll(async () => {
    const [RIE_ADDRESS, RIE_API_ADDRESS] = [await freeAddress(), await freeAddress()];
    const env = {
      ...{ PATH: TOOLS, AWS_LAMBDA_RIE: "1", RIE_ADDRESS, RIE_API_ADDRESS },
      FUNCTION_COMMAND: PYTHON,
      FUNCTION_HANDLER: join(root, "examples/python-sympy/evaluation.py"),
      FUNCTION_WARMUP: join(root, "examples/python-sympy/warmup.jsonl"),
      ...settings,
    };
    emulator = spawnProgram(join(root, "deploy/function/entrypoint.sh"), [BINARY], { env });
    url = `http://${RIE_ADDRESS}/2015-03-31/functions/function/invocations`;
    while (!(await fetch(`http://${RIE_ADDRESS}/`).catch(() => undefined))) {
      expect(emulator.child.exitCode).toBeNull();
    }
  });
  afterAll(() => emulator.stop());
  return async (event) => (await fetch(url, { method: "POST", body: JSON.stringify(event) })).json();
}

const missing = isMissing("ls", join(TOOLS, "aws-lambda-rie"), PYTHON);

describe.skipIf(missing)("under the emulator", () => {
  const invoke = emulateForSuite({});
  const CORRECT = { command: "eval", result: { is_correct: true, feedback: "Correct." } };
  const json = { "Content-Type": "application/json" };

  test.each([
    ["ALB", { ...ALB, headers: {}, body: BODY }, { statusDescription: "200 OK", headers: json }],
    [
      "ALB with multi-value headers",
      { ...ALB, multiValueHeaders: { command: ["eval"] }, body: BODY },
      { multiValueHeaders: { "Content-Type": ["application/json"] } },
    ],
    ["API Gateway v1", { ...V1, headers: null, multiValueHeaders: null, body: BODY }, { headers: json }],
    ["API Gateway v2", { ...v2("POST", "/prod/sympy"), body: BODY }, { headers: json }],
    [
      "a Function URL, in base64",
      { ...v2("POST", "/"), body: btoa(BODY), isBase64Encoded: true },
      { headers: json },
    ],
  ])("%s gets its reply", async (_, event, expected) => {
    const reply = await invoke(event);
    expect(reply).toMatchObject({ statusCode: 200, ...expected });
    expect(JSON.parse(reply.body)).toEqual(CORRECT);
  });

  test.each([REQUEST, { body: REQUEST }, { body: BODY, headers: { Command: "eval" } }])(
    "the direct event %j gets the body alone",
    async (event) => expect(await invoke(event)).toEqual(CORRECT),
  );

  test("the other routes and commands work", async () => {
    expect((await invoke(v2("GET", "/prod/ready"))).statusCode).toBe(200);
    expect((await invoke({ headers: { command: "healthcheck" } })).result.tests_passed).toBe(true);
  });

  test("an event of an unknown shape is an error, and the next is served", async () => {
    expect(await invoke({ Records: [] })).toMatchObject({ errorType: "Runtime.UnknownEvent" });
    expect(await invoke(REQUEST)).toEqual(CORRECT);
  });
});

describe.skipIf(missing)("under the emulator, with a bad setting", () => {
  const invoke = emulateForSuite({ FUNCTION_MAX_PROCS: "many" });

  test("the error names the setting", async () => {
    expect((await invoke(REQUEST)).errorMessage).toContain('FUNCTION_MAX_PROCS is "many"');
  });
});
