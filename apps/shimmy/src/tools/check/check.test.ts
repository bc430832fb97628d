// Tests `shimmy check`. A sample is a request that `check` sends to the function. Functions that break the
// protocol are tested in apps/shimtest/src/check.test.ts, because that package has a mock that can do so.
import { root, startNode } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { createFolderWith, runShimmy } from "../../../test/handlers.ts";
import { BUNDLE, warningsFromCheck } from "../../../test/serve.ts";

const exampleArgs = (name) => ["--handler", `examples/${name}/evaluation.mjs`];

test.each(["javascript", "chat"])("the %s example passes with no warnings", async (name) => {
  expect(await warningsFromCheck(...exampleArgs(name))).toEqual([]);
});

test("the json-rpc example passes with no warnings", async () => {
  expect(await warningsFromCheck("--", process.execPath, "examples/json-rpc/function.mjs")).toEqual([]);
});

test.each([
  [
    ["--response", "1", "--answer", "no number"],
    1,
    /FAULT +eval +Error: the answer must be a number[\s\S]*Requests would fail/,
  ],
  [["--response", "1", "--answer", "1"], 0, /ok +eval +marked the sample correct/],
  [["--response", "1"], 2, /the sample is not a valid request.*answer is required/],
  [["--json=maybe"], 2, /--json is "maybe"; expected true or false/],
])("check %j on the javascript example exits with status %i", async (args, status, expectedOutput) => {
  const ended = await startNode([BUNDLE, "check", ...args, ...exampleArgs("javascript")], { cwd: root })
    .ended;
  expect([ended.status, ended.stdout + ended.stderr]).toEqual([
    status,
    expect.stringMatching(expectedOutput),
  ]);
});

// The first column is a JavaScript expression for the reply's id: a wrong id, and then the call's own id.
test.each([
  ["1", 1, "not with the call's id"],
  ["JSON.parse(line).id", 0, "No evaluation succeeded"],
])(
  "with no sample, if every reply is an error with the id %s, check exits with status %i",
  async (id, status, expectedOutput) => {
    const reply = `JSON.stringify({ id: ${id}, error: { code: 1, message: "an error" } })`;
    const script = `require("readline").createInterface(process.stdin).on("line", (line) => line[0] == "{" && console.log(${reply}))`;
    const shortTimeouts = ["--worker-start-timeout", "2s", "--worker-send-timeout", "2s"];
    const ended = await startNode([BUNDLE, "check", ...shortTimeouts, "--", process.execPath, "-e", script])
      .ended;
    expect([ended.status, ended.stdout]).toEqual([status, expect.stringContaining(expectedOutput)]);
  },
);

/** An evaluation function that throws unless the student's response is "good". */
const ACCEPTS_ONLY_GOOD = `export default (response) => {
  if (response !== "good") throw new Error("unreadable");
  return true;
};`;

test("every line of a JSON Lines file is used as a sample", async () => {
  const lines = ["good", "good", "bad"].map((response) => JSON.stringify({ response, answer: 1 }));
  const cwd = createFolderWith({ "evaluation.mjs": ACCEPTS_ONLY_GOOD, "three.jsonl": lines.join("\n") });
  expect(await runShimmy(cwd, "check", "three.jsonl")).toEqual({
    status: 1,
    stdout: expect.stringMatching(/marked three.jsonl:1 correct.*FAULT +other samples +three.jsonl:3: /s),
    stderr: "",
  });
});

// Given no sample, `check` takes its samples from eval_tests.yaml, but skips the tests that expect an error.
// The test on line 2 of that file is always skipped, and each row below is the test on line 3.
test.each([
  ["{response: good, answer: 1, expected_result: {is_correct: true}}", 0, /marked eval_tests.yaml:3 correct/],
  ["{response: bad, answer: 1, expected_result: {is_correct: true}}", 1, /FAULT +eval +Error: unreadable/],
  ["{response: good}", 0, /warning +samples +cannot use the tests.*yaml:3/],
])(
  "if eval_tests.yaml has the test %s after a test that expects an error, check exits with status %i",
  async (yaml, status, expectedOutput) => {
    const tests = `tests:\n- {response: bad, answer: 1, expected_error: unreadable}\n- ${yaml}`;
    const cwd = createFolderWith({ "evaluation.mjs": ACCEPTS_ONLY_GOOD, "eval_tests.yaml": tests });
    expect(await runShimmy(cwd, "check")).toMatchObject({
      status,
      stdout: expect.stringMatching(expectedOutput),
    });
  },
);

// With no sample, `check` generates a request. A function may reasonably reject that request, so an error or
// an exit is not a fault. A programming mistake or an invalid result is a fault.
test.each([
  ['throw new Error("unreadable")', 0, /further calls +not checked.*No evaluation succeeded/s],
  ['throw "unreadable"', 0, /note +eval +rejected a generated request/],
  ["process.exit(3)", 0, /large request +not checked/],
  ["return undeclaredVariable", 1, /FAULT +eval +ReferenceError/],
  ["return null", 1, /FAULT +eval .*returned null/],
])(
  "with no sample, if the function's body is `%s`, check exits with status %i",
  async (code, status, expectedOutput) => {
    const cwd = createFolderWith({ "evaluation.mjs": `export default () => { ${code}; };` });
    expect(await runShimmy(cwd, "check")).toMatchObject({
      status,
      stdout: expect.stringMatching(expectedOutput),
    });
  },
);

test.each([
  ['throw new Error("no model is configured")', 0, /note +chat .*no model is configured/],
  ["process.exit(3)", 0, /warning +chat /],
  ["return undeclaredVariable", 1, /FAULT +chat .*undeclaredVariable/],
])("if a chat function's body is `%s`, check exits with status %i", async (code, status, expectedOutput) => {
  const cwd = createFolderWith({ "evaluation.mjs": `export function chatFunction() { ${code}; }` });
  expect(await runShimmy(cwd, "check")).toMatchObject({
    status,
    stdout: expect.stringMatching(expectedOutput),
  });
});

test("an error from a chat program that is not a handler is a note, whatever its message says", async () => {
  const program = `require("readline").createInterface(process.stdin).on("line", (line) => {
    if (line[0] !== "{") return;
    const { id, method } = JSON.parse(line);
    const error = method === "chat" ? { code: -32000, message: "NameError: x" } : { code: -32601, message: "no" };
    console.log(JSON.stringify({ jsonrpc: "2.0", id, error }));
  });`;
  const cwd = createFolderWith({ "main.cjs": program });
  expect(await runShimmy(cwd, "check", "--", process.execPath, "main.cjs")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/note +chat .*NameError: x/),
  });
});

test("a loop in the params schema is a fault, even if no sample reaches it", async () => {
  const cwd = createFolderWith({
    "evaluation.mjs": "export default () => true;",
    "params.schema.json": '{"properties":{"a":{"not":{"$ref":"#/properties/a"}}}}',
  });
  const { status, stdout } = await runShimmy(cwd, "check");
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/FAULT +params schema .*#\/properties\/a\/not/),
  ]);
});

test.each([
  ["0.5", /ok +eval +marked \S+ incorrect, with the credit 0.5,[\s\S]*Warnings: 0/],
  ["response === 2 ? 100 : 0", /warning +credit +partial_credit is 100 for \S+:2[\s\S]*Warnings: 1/],
  ["Math.random()", /warning +further calls +gave a different mark/],
])("check passes a function whose partial_credit is %s, and prints %s", async (credit, expectedOutput) => {
  const cwd = createFolderWith({
    "evaluation.mjs": `export const evaluationFunction = (response, answer) =>
      ({ is_correct: response === answer, partial_credit: ${credit} });`,
    "samples.jsonl": '{"response":1,"answer":2}\n{"response":2,"answer":2}\n',
  });
  const { status, stdout } = await startNode([BUNDLE, "check", "samples.jsonl"], { cwd }).ended;
  expect([status, stdout]).toEqual([0, expect.stringMatching(expectedOutput)]);
});
