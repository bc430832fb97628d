import { expect, test } from "vitest";
import { createFolderWith, runShimmy, serveHandler } from "../../../test/handlers.ts";
import { describeDifference } from "./repeat.ts";

const STATELESS = "export const evaluationFunction = (response, answer) => response === answer;";
const STATEFUL =
  "let calls = 0;\nexport const evaluationFunction = (response) => response === 'b' ? calls++ === 0 : ++calls > 0;";
const TESTS = ["a", "b"].map(
  (name) =>
    `  - {description: ${name}, response: ${name}, answer: ${name}, expected_result: {is_correct: true}}`,
);
const folderWith = (source) =>
  createFolderWith({ "evaluation.mjs": source, "eval_tests.yaml": `tests:\n${TESTS.join("\n")}\n` });

test("state is suggested as the cause only if the reused workers agree with each other", () => {
  const reply = (is_correct) => ({ body: Buffer.from(JSON.stringify({ result: { is_correct } })) });
  const differenceOf = (...reused) => describeDifference({ reused: reused.map(reply), fresh: reply(true) });
  expect(differenceOf(true, true)).toBeUndefined();
  expect(differenceOf(true, false)).toBe(
    "the marks differ between 3 evaluations: correct 2 times, incorrect 1 time",
  );
  expect(differenceOf(false, false)).toMatch(/--worker-max-requests 1$/);
});

test("feedback that an earlier call has left behind fails a test of it, and is a warning elsewhere", async () => {
  const tests = [
    "{description: a, response: a, answer: a, params: {text: Custom}, expected_result: {is_correct: true}}",
    "{description: b, response: b, answer: b, expected_result: {feedback: Default}}",
  ];
  const cwd = createFolderWith({
    "evaluation.mjs": `let text = "Default"; export default (_, __, params) => ({ is_correct: true, feedback: text = params.text ?? text });`,
    "eval_tests.yaml": `tests: [${tests.join(",")}]`,
    "class.jsonl":
      '{"response":"a","answer":"a","params":{"text":"Custom"}}\n{"response":"b","answer":"b"}\n',
  });
  const tested = await runShimmy(cwd, "test", "--repeat", "2", "-n", "1");
  expect(tested).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/failed 1 time, passed 1 time.*keep state/),
  });
  const marked = await runShimmy(cwd, "mark", "class.jsonl", "--repeat", "2", "-n", "1");
  expect(marked).toMatchObject({ status: 0, stderr: expect.stringMatching(/other feedback.*\(row 2\)/) });
  expect(marked.stdout.match(/(?<="feedback":")\w+/g)).toEqual(["Custom", "Default"]);
  expect((await runShimmy(cwd, "check")).stdout).toMatch(/warning +kept state .*other feedback/);
});

test("test --repeat fails a test whose mark depends on an earlier call", async () => {
  const { status, stdout } = await runShimmy(folderWith(STATEFUL), "test", "--repeat", "3", "-n", "1");
  expect(stdout).toMatch(/incorrect 2 times, correct 1 time.*may keep state/);
  expect(status).toBe(1);
});

test.each([
  ["a function with no state", STATELESS, []],
  ["a fresh worker for each request", STATEFUL, ["--worker-max-requests", "1"]],
])("test --repeat passes with %s", async (_, source, args) => {
  expect(await runShimmy(folderWith(source), "test", "--repeat", "2", ...args)).toMatchObject({ status: 0 });
});

test("check warns about a sample whose mark differs in a fresh worker", async () => {
  const { status, stdout } = await runShimmy(folderWith(STATEFUL), "check", "--json");
  expect(JSON.parse(stdout).findings.filter(({ level }) => level === "warning")).toMatchObject([
    { topic: "kept state", message: expect.stringMatching(/^eval_tests.yaml:3: .*may keep state/) },
  ]);
  expect(status).toBe(0);
});

test("test --url runs the tests against a deployment, and refuses a handler", async () => {
  const { url } = await serveHandler({ "evaluation.mjs": STATELESS }, ["--auth-key", "secret"]);
  const cwd = folderWith("this is never loaded");
  expect(await runShimmy(cwd, "test", "--url", url, "--repeat", "2", "-k", "secret")).toMatchObject({
    status: 0,
  });
  expect(await runShimmy(cwd, "test", "--url", url)).toMatchObject({
    status: 1,
    stderr: `shimmy: ${url}/ replied with the status 401; check the key in AUTH_KEY\n`,
  });
  expect(await runShimmy(cwd, "test", "evaluation.mjs", "--url", url)).toMatchObject({ status: 2 });
});
