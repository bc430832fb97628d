// Runs shimmy's binary with the SymPy example under AWS's Lambda Runtime Interface Emulator (RIE). The
// emulator is started by the entrypoint script that a function's Docker image uses.
import { join } from "node:path";
import { BINARY, isMissing, PYTHON_TOOLS_FOLDER, root, spawnProgram } from "@shimmy/tooling/testing";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { freeAddress } from "../test/addresses.ts";

const PYTHON = join(root, "examples/python-sympy/.venv/bin/python");
const REQUEST = { response: "(x+1)**2", answer: "x**2+2*x+1" };
const BODY = JSON.stringify(REQUEST);
// The Lambda events of an Application Load Balancer (ALB), and of API Gateway's payload formats 1.0 and 2.0.
const ALB_EVENT = { requestContext: { elb: { targetGroupArn: "arn" } }, httpMethod: "POST", path: "/" };
const V1_EVENT = { requestContext: { stage: "prod" }, httpMethod: "POST", path: "/sympy" };
const v2Event = (method, rawPath) => ({
  version: "2.0",
  rawPath,
  requestContext: { http: { method, path: rawPath } },
});

/** Runs the emulator for the surrounding suite. Returns a function that sends it a Lambda event. */
function emulateForSuite(extraEnv) {
  let emulator;
  let url;
  beforeAll(async () => {
    const [RIE_ADDRESS, RIE_API_ADDRESS] = [await freeAddress(), await freeAddress()];
    const env = {
      // The entrypoint script looks for `aws-lambda-rie` on PATH.
      PATH: PYTHON_TOOLS_FOLDER,
      AWS_LAMBDA_RIE: "1",
      RIE_ADDRESS,
      RIE_API_ADDRESS,
      FUNCTION_COMMAND: PYTHON,
      FUNCTION_HANDLER: join(root, "examples/python-sympy/evaluation.py"),
      FUNCTION_WARMUP: join(root, "examples/python-sympy/warmup.jsonl"),
      ...extraEnv,
    };
    emulator = spawnProgram(join(root, "deploy/function/entrypoint.sh"), [BINARY], { env });
    url = `http://${RIE_ADDRESS}/2015-03-31/functions/function/invocations`;
    // Wait until the emulator listens, and fail if it exits first.
    while (!(await fetch(`http://${RIE_ADDRESS}/`).catch(() => undefined))) {
      expect(emulator.child.exitCode).toBeNull();
    }
  });
  afterAll(() => emulator.stop());
  return async (event) => (await fetch(url, { method: "POST", body: JSON.stringify(event) })).json();
}

// `ls` fails if either file is missing.
const lacksPrograms = isMissing("ls", join(PYTHON_TOOLS_FOLDER, "aws-lambda-rie"), PYTHON);

describe.skipIf(lacksPrograms)("under the Lambda emulator", () => {
  const invoke = emulateForSuite({});
  const CORRECT = { command: "eval", result: { is_correct: true, feedback: "Correct." } };
  const JSON_HEADERS = { "Content-Type": "application/json" };

  test.each([
    [
      "ALB",
      { ...ALB_EVENT, headers: {}, body: BODY },
      { statusDescription: "200 OK", headers: JSON_HEADERS },
    ],
    [
      "ALB with multi-value headers",
      { ...ALB_EVENT, multiValueHeaders: { command: ["eval"] }, body: BODY },
      { multiValueHeaders: { "Content-Type": ["application/json"] } },
    ],
    [
      "API Gateway v1",
      { ...V1_EVENT, headers: null, multiValueHeaders: null, body: BODY },
      { headers: JSON_HEADERS },
    ],
    ["API Gateway v2", { ...v2Event("POST", "/prod/sympy"), body: BODY }, { headers: JSON_HEADERS }],
    [
      "a Function URL, in base64",
      { ...v2Event("POST", "/"), body: btoa(BODY), isBase64Encoded: true },
      { headers: JSON_HEADERS },
    ],
  ])("an event from %s gets a response in the matching format", async (_, event, expected) => {
    const reply = await invoke(event);
    expect(reply).toMatchObject({ statusCode: 200, ...expected });
    expect(JSON.parse(reply.body)).toEqual(CORRECT);
  });

  test.each([REQUEST, { body: REQUEST }, { body: BODY, headers: { Command: "eval" } }])(
    "a direct invocation with %j returns the JSON body without an HTTP wrapper",
    async (event) => expect(await invoke(event)).toEqual(CORRECT),
  );

  test("serves GET /ready and the healthcheck command", async () => {
    expect((await invoke(v2Event("GET", "/prod/ready"))).statusCode).toBe(200);
    expect((await invoke({ headers: { command: "healthcheck" } })).result.tests_passed).toBe(true);
  });

  test("an event of an unknown shape is an error, and the next event is served", async () => {
    expect(await invoke({ Records: [] })).toMatchObject({ errorType: "Runtime.UnknownEvent" });
    expect(await invoke(REQUEST)).toEqual(CORRECT);
  });
});

describe.skipIf(lacksPrograms)("under the Lambda emulator, with a bad setting", () => {
  const invoke = emulateForSuite({ FUNCTION_MAX_PROCS: "many" });

  test("the error names the setting", async () => {
    expect((await invoke(REQUEST)).errorMessage).toContain('FUNCTION_MAX_PROCS is "many"');
  });
});
