import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, startNode, startProgram, temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { BUNDLE } from "../../../test/serve.ts";

/**
 * The source of an evaluation function that speaks JSON-RPC. For each request, the function prints a line
 * with the "clear screen" escape sequence, and waits for `params.ms` milliseconds. It then returns the
 * request's JSON text as `preview`. The result has every field that eval, preview and healthcheck require.
 */
const FUNCTION = `
  for await (const line of (await import("node:readline")).createInterface({ input: process.stdin })) {
    if (line[0] !== "{") continue;
    const { id, method, params: [{ params }] } = JSON.parse(line);
    if (method !== "shimmy/ping") console.log("printed \\x1b[2J");
    await new Promise((resolve) => setTimeout(resolve, params?.ms ?? 0));
    const sent = line.replace(/.*"params":\\[(.*)]}$/, "$1");
    console.log(JSON.stringify({ id, result: { is_correct: false, preview: sent, tests_passed: true, successes: [], failures: [], errors: [] } }));
  }`;

const commandLine = (args) => [
  BUNDLE,
  "invoke",
  ...args,
  "--",
  process.execPath,
  "--input-type=module",
  "-e",
  FUNCTION,
];
const start = (...args) => startNode(commandLine(args), { cwd: root });

async function invoke(args, input = "") {
  const { child, ended } = start(...args);
  child.stdin.on("error", () => {}).end(input);
  const { status, stdout, stderr } = await ended;
  return {
    status,
    stderr,
    replies: stdout
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line)),
  };
}

test("builds a request from flags, and prints the reply to stdout and the function's output to stderr", async () => {
  const { status, stderr, replies } = await invoke([
    "--response",
    "-1",
    "--answer",
    "007",
    "--params",
    '{"a": 2.0}',
    // `-k` makes a server require an API key. invoke sends no key, so the request succeeds only if invoke
    // ignores this flag.
    "-k",
    "key",
  ]);
  expect(replies).toMatchObject([
    { command: "eval", result: { preview: '{"response":"-1","answer":"007","params":{"a":2.0}}' } },
  ]);
  // The control character is escaped, so that the function cannot clear the user's terminal.
  expect([status, stderr]).toEqual([0, "printed \\u001b[2J\n"]);
});

test.skipIf(process.platform === "win32")(
  "when stdout and stderr are merged, each reply comes after the stderr lines about its request",
  async () => {
    const { child, ended } = startProgram("sh", [
      "-c",
      'exec "$@" 2>&1',
      "sh",
      process.execPath,
      ...commandLine([]),
    ]);
    child.stdin.end('{"response":1,"answer":1}\n{"response":2}\n');
    expect((await ended).stdout.trim().split("\n")).toEqual([
      expect.stringMatching(/^printed/),
      expect.stringMatching(/^{"command":"eval"/),
      expect.stringMatching(/^shimmy: line 2:/),
      expect.stringMatching(/^{"line":2,/),
      "shimmy: 2 done, 1 failed",
    ]);
  },
);

test.each([
  [["healthcheck"], "", 0, { command: "healthcheck" }],
  [["preview"], '{\n  "response": [1]\n}\n', 0, { command: "preview" }],
  [
    ["preview", "-", "--charset", "latin1"],
    Buffer.from('{"response":"é"}', "latin1"),
    0,
    { result: { preview: expect.stringContaining("é") } },
  ],
  [["preview"], Buffer.from('{"response":"é"}', "latin1"), 1, { error: { code: "INVALID_JSON" } }],
  [["--response", "1"], "", 1, { error: { fields: { answer: ["is required"] } } }],
  [["--max-message-size", "10"], '{"response":1,"answer":1}', 1, { error: { code: "TOO_LARGE" } }],
])("invoke %j with %j on stdin exits with status %i", async (args, input, status, reply) => {
  expect(await invoke(args, input)).toMatchObject({ status, replies: [reply] });
});

test("for a JSON Lines file, the replies are in the file's order, and an invalid line is reported without stopping the rest", async () => {
  // Every seventh request is slow, so that the three workers finish out of order.
  const lines = Array.from({ length: 60 }, (_, index) =>
    JSON.stringify({ response: index, answer: 0, params: { ms: index % 7 ? 0 : 30 } }),
  );
  const file = join(temporaryFolder(), "class.jsonl");
  // The file is UTF-16 with a byte-order mark and CRLF line breaks, as Windows PowerShell writes it. Line 1
  // is not JSON, line 2 is blank, and line 63 lacks the required fields.
  writeFileSync(file, `\ufeff${["{oops", "", ...lines, "{}"].join("\r\n")}`, "utf16le");
  // With `--max-queue 0`, a server rejects requests when all workers are busy. invoke must ignore the flag.
  const { status, stderr, replies } = await invoke([file, "-n", "3", "--max-queue", "0"]);
  // A successful reply echoes its request, and an error reply has a line number instead.
  expect(replies.map(({ line, result }) => result?.preview ?? line)).toEqual([1, ...lines, 63]);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/line 1: [\s\S]*line 63: .*response is required[\s\S]*62 done, 2 failed/),
  ]);
});

test("a reply is printed without waiting for more input, and a signal stops the command", async () => {
  const { child, waitForOutput, ended } = start();
  child.stdin.write('{"response":1,"answer":1}\n');
  await waitForOutput(/"result"/);
  child.kill("SIGINT");
  // By convention, the status is 128 plus the signal's number, which is 2 for SIGINT.
  expect((await ended).status).toBe(130);
});

test.each([
  [["no-such-file"], "there is no such file"],
  [["a", "b"], 'unexpected argument "b"'],
  [["a", "--response", "1"], "not both"],
  [["--params", "{rtol: 1}"], "expected JSON"],
  [["--json"], "only for check"],
  // README.md exists, but is not a JSON Schema.
  [["--params-schema", "README.md", "healthcheck"], "--params-schema"],
])("invoke %j is a usage error", async (args, reason) => {
  expect(await invoke(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
});

test.each([
  ["class.csv", "response,answer\n1,1\n"],
  ["class.json", JSON.stringify([{ response: 1, answer: 1 }], null, 2)],
])('invoke rejects %s, a table of responses, and suggests "shimmy mark"', async (name, content) => {
  const file = join(temporaryFolder(), name);
  writeFileSync(file, content);
  expect(await invoke([file])).toEqual({
    status: 2,
    stderr: expect.stringContaining("shimmy mark"),
    replies: [],
  });
});
