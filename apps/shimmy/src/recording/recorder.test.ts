import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startNode } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { createFolderWith, runShimmy, serveHandler } from "../../test/handlers.ts";
import { BUNDLE } from "../../test/serve.ts";

const HANDLER = `export function evaluationFunction(response, answer) {
  if (response === "raise") throw new Error("Raised");
  if (response === "exit") process.exit(1);
  return { is_correct: response === answer, feedback: "one\\ntwo", ...(response === "half" && { partial_credit: 0.5 }) };
}`;
const FILES = { "evaluation.mjs": HANDLER, "params.schema.json": '{"properties":{"atol":{"default":1}}}' };

const readLines = ({ cwd }) => readFileSync(join(cwd, "r.jsonl"), "utf8").trimEnd().split("\n");
const readMetrics = async ({ url }) => (await fetch(`${url}/metrics`)).text();

test("the record has one line for each valid evaluation, with the values as they arrived", async () => {
  const shimmy = await serveHandler(FILES, ["--record", "r.jsonl"], {
    AUTH_KEY: "secret",
    FUNCTION_VERSION: "v1",
  });
  const send = (path, body, headers) =>
    fetch(shimmy.url + path, { method: "POST", body, headers: { "api-key": "secret", ...headers } });
  await send("/", '{\n "response": 2.0,\n "answer": 12345678901234567890, "params": {"x": 1e2}}', {
    "x-request-id": "first",
  });
  await send("/", '{"response":"b","answer":"a","params":{"cases":[{"answer":"b","feedback":"Case"}]}}');
  await send("/", '{"response":"half","answer":"a"}');
  await send("/", '{"response":"raise","answer":"a"}');
  const mued = {
    submission: { type: "TEXT", content: { text: "a" } },
    task: { referenceSolution: { text: "a" } },
  };
  await send("/evaluate", JSON.stringify(mued));
  await send("/", '{"response":"a"}', { command: "preview" });
  await send("/", "{}", { command: "healthcheck" });
  await send("/", '{"response":"no answer"}');
  await send("/", '{"response":"a","answer":"a"}', { "api-key": "wrong" });
  await shimmy.stop();

  const [first, ...others] = readLines(shimmy);
  expect(first.replace(/"\d{4}-[\d-]+T[\d:.]+Z"/, "TIME")).toBe(
    '{"time":TIME,"request_id":"first","function_version":"v1","response":2.0,"answer":12345678901234567890,' +
      '"params":{"x":1e2},"is_correct":false,"feedback":"one\\ntwo","matched_case":null,"error":null}',
  );
  expect(others.map((line) => JSON.parse(line))).toMatchObject([
    { is_correct: false, feedback: "Case", matched_case: 0 },
    { is_correct: false, partial_credit: 0.5 },
    { is_correct: null, error: expect.stringContaining("Raised") },
    { response: "a", answer: "a", is_correct: true },
  ]);
  expect(others.join()).not.toContain("secret");
});

test("a large request, which is validated on a thread, is recorded too", async () => {
  const shimmy = await serveHandler(FILES, ["--record", "r.jsonl"]);
  const response = "x".repeat(400_000);
  await shimmy.mark(response, response);
  await shimmy.stop();
  expect(readLines(shimmy).map((line) => JSON.parse(line))).toMatchObject([
    { response, params: {}, is_correct: true },
  ]);
});

test.each([
  ["size_limit", ["--record", "r.jsonl", "--record-max-size", "100"]],
  ...(existsSync("/dev/full") ? [["write_error", ["--record", "/dev/full"]]] : []),
])(
  "with a %s, requests succeed, and the dropped lines are counted and reported once",
  async (reason, args) => {
    const shimmy = await serveHandler(FILES, args);
    for (const count of [1, 2]) {
      expect(await shimmy.mark("a", "a")).toMatchObject({ status: 200 });
      await expect
        .poll(() => readMetrics(shimmy), { timeout: 20_000 })
        .toContain(`shimmy_record_dropped_lines_total{reason="${reason}"} ${count}\n`);
    }
    expect((await shimmy.stopAndReadLog()).match(/missing from the record/g)).toHaveLength(1);
  },
);

test("an unwritable path, and recording on Lambda, are errors at start", async () => {
  const cwd = createFolderWith(FILES);
  const refusal = (text) => ({ status: 2, stderr: expect.stringContaining(text) });
  const serve = ["serve", "--host", "127.0.0.1", "--port", "0"];
  expect(await runShimmy(cwd, ...serve, "--record", "missing/r.jsonl")).toMatchObject(
    refusal("cannot be written"),
  );
  // Nothing listens on port 0, so the error is reported only on stderr.
  const env = { AWS_LAMBDA_RUNTIME_API: "127.0.0.1:0", RECORD_FILE: "r.jsonl" };
  expect(await startNode([BUNDLE], { cwd, env }).ended).toMatchObject(refusal("no lasting disk"));
});

test("each request is reported with the version of the worker that marked it", async () => {
  const shimmy = await serveHandler(FILES, ["--record", "r.jsonl", "--log-format", "development"]);
  const [, oldVersion] = await shimmy.waitForOutput(/listening on.*function_version=(\w+)/);
  await shimmy.mark("a");
  writeFileSync(join(shimmy.cwd, "evaluation.mjs"), `${HANDLER}\n// Edited`);
  for (const response of ["a", "exit", "a", "exit", "a"]) await shimmy.mark(response);
  const [, newVersion] = /function_info\{function_version="(\w+)"\} 1/.exec(await readMetrics(shimmy));
  const log = await shimmy.stopAndReadLog();

  const expected = [...Array(3).fill(oldVersion), ...Array(3).fill(newVersion)];
  expect(readLines(shimmy).map((line) => JSON.parse(line).function_version)).toEqual(expected);
  expect(log.match(/(?<=command=eval.*function_version=)\w+/g)).toEqual(expected);
  expect(log.match(/has changed from version \w+ to \w+/g)).toEqual([
    `has changed from version ${oldVersion} to ${newVersion}`,
  ]);
});
