// Misbehaving functions are tried in apps/shimtest, which has them.
import { root, startNode } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { folderWith, runShimmy } from "../../../test/handlers.ts";
import { BUNDLE, warningsFromCheck } from "../../../test/serve.ts";

const example = (name) => ["--handler", `examples/${name}/evaluation.mjs`];

test.each(["javascript", "chat"])("the %s example passes", async (name) => {
  expect(await warningsFromCheck(...example(name))).toEqual([]);
});

test("the json-rpc example passes", async () => {
  expect(await warningsFromCheck("--", process.execPath, "examples/json-rpc/function.mjs")).toEqual([]);
});

test.each([
  [
    ["--response", "1", "--answer", "no number"],
    1,
    /FAULT +eval +Error: the answer and rtol must be numbers[\s\S]*Requests would fail/,
  ],
  [["--response", "1", "--answer", "1"], 0, /ok +eval +marked the sample correct/],
  [["--response", "1"], 2, /the sample is not a valid request.*answer is required/],
  [["--json=maybe"], 2, /--json is "maybe"; expected true or false/],
])("with the sample %j it exits with %i", async (sample, status, said) => {
  const ended = await startNode([BUNDLE, "check", ...sample, ...example("javascript")], { cwd: root }).ended;
  expect([ended.status, ended.stdout + ended.stderr]).toEqual([status, expect.stringMatching(said)]);
});

test.each([
  ["1", 1, "not with the call's id"],
  ["JSON.parse(line).id", 0, "No evaluation was seen to work"],
])(
  "with no sample, a function that only sends errors with the id %s exits with %i",
  async (id, status, said) => {
    const reply = `JSON.stringify({ id: ${id}, error: { code: 1, message: "an error" } })`;
    const script = `require("readline").createInterface(process.stdin).on("line", (line) => line[0] == "{" && console.log(${reply}))`;
    const quickly = ["--worker-start-timeout", "2s", "--worker-send-timeout", "2s"];
    const ended = await startNode([BUNDLE, "check", ...quickly, "--", process.execPath, "-e", script]).ended;
    expect([ended.status, ended.stdout]).toEqual([status, expect.stringContaining(said)]);
  },
);

const PICKY_HANDLER = `export default (response) => {
  if (response !== "good") throw new Error("unreadable");
  return true;
};`;

test("every line of a file is a sample", async () => {
  const lines = ["good", "good", "bad"].map((response) => JSON.stringify({ response, answer: 1 }));
  const cwd = folderWith({ "evaluation.mjs": PICKY_HANDLER, "three.jsonl": lines.join("\n") });
  expect(await runShimmy(cwd, "check", "three.jsonl")).toEqual({
    status: 1,
    stdout: expect.stringMatching(/marked three.jsonl:1 correct.*FAULT +other samples +three.jsonl:3: /s),
    stderr: "",
  });
});

test.each([
  ["{response: good, answer: 1, expected_result: {is_correct: true}}", 0, /marked eval_tests.yaml:3 correct/],
  ["{response: bad, answer: 1, expected_result: {is_correct: true}}", 1, /FAULT +eval +Error: unreadable/],
  ["{response: good}", 0, /warning +samples +cannot use the tests.*yaml:3/],
])("the test %s is taken as a sample, unless it expects an error", async (yaml, status, said) => {
  const tests = `tests:\n- {response: bad, answer: 1, expected_error: unreadable}\n- ${yaml}`;
  const cwd = folderWith({ "evaluation.mjs": PICKY_HANDLER, "eval_tests.yaml": tests });
  expect(await runShimmy(cwd, "check")).toMatchObject({ status, stdout: expect.stringMatching(said) });
});

test.each([
  ['throw new Error("unreadable")', 0, /further calls +not checked.*No evaluation was seen to work/s],
  ['throw "unreadable"', 0, /note +eval +rejected a made-up request/],
  ["process.exit(3)", 0, /large request +not checked/],
  ["return mistyped", 1, /FAULT +eval +ReferenceError/],
  ["return null", 1, /FAULT +eval .*returned null/],
])("with no sample, a handler that does %s exits with %i", async (code, status, said) => {
  const cwd = folderWith({ "evaluation.mjs": `export default () => { ${code}; };` });
  expect(await runShimmy(cwd, "check")).toMatchObject({ status, stdout: expect.stringMatching(said) });
});
