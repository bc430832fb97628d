// Tests JavaScript and TypeScript handlers. A handler is a source file that only defines the evaluation
// function, which shimmy imports and calls.
import { describe, expect, test } from "vitest";
import { createFolderWith, serveHandler } from "../test/handlers.ts";
import { serveForSuite } from "../test/serve.ts";
import { settingsOf, usageErrorOf } from "../test/settings.ts";

test.each([
  ["evaluation.ts", "export function evaluationFunction(a: string, b: string): boolean { return a === b; }"],
  ["evaluation.mjs", "export default async (a, b) => ({ is_correct: a === b });"],
  ["evaluation.mjs", "await null; export const evaluationFunction = (a, b) => a === b;"],
  ["evaluation.js", "module.exports = (a, b) => a === b;"],
  ["evaluation.js", 'exports.evaluationFunction = require("equal");'],
])("shimmy finds and runs %s by default, with the source: %s", async (name, source) => {
  const { mark } = await serveHandler({
    [name]: source,
    "node_modules/equal/index.js": "module.exports = Object.is;",
  });
  expect([(await mark("a", "a")).result, (await mark("a", "b")).result]).toEqual([
    { is_correct: true },
    { is_correct: false },
  ]);
});

describe("a handler that runs the response as code", () => {
  // Unlike the `mark` of `serveHandler`, this `mark` resolves to the bare result if the call succeeds.
  const { mark, call } = serveForSuite("apps/shimmy/test/code-running-handler.mjs");

  test.each([
    [
      "({ is_correct: true, list: new Uint8Array([1]), when: new Date(0), absent: undefined })",
      { is_correct: true, list: [1], when: "1970-01-01T00:00:00.000Z" },
    ],
    [
      '({ is_correct: true, tags: new Set(["b", "a"]), n: 5n })',
      { is_correct: true, tags: ["b", "a"], n: 5 },
    ],
    // Output that looks like a reply is not taken for one.
    ["process.stdout.write('Content-Length: 2\\r\\n\\r\\n{}') && false", { is_correct: false }],
    // Stdin is empty, so the handler cannot consume shimmy's calls by reading it.
    ['fs.readFileSync(0, "utf8") === ""', { is_correct: true }],
    // Replies travel on descriptor 4, which a child process must not inherit.
    ['childProcess.spawnSync("sh", ["-c", "echo x >&4"]).status !== 0', { is_correct: true }],
  ])("the code %s gives the result %j", async (response, result) => {
    expect(await mark(response, "")).toEqual(result);
  });

  test.each([
    ['({ is_correct: "false" })', "FUNCTION_ERROR", "is_correct must be true or false, but it is 'false'"],
    ["1", "FUNCTION_ERROR", "but it returned 1"],
    ["undefined", "FUNCTION_ERROR", "but it returned undefined"],
    ["({ is_correct: true, scores: [NaN] })", "FUNCTION_ERROR", "result.scores[0] is NaN"],
    ["({ is_correct: true, tags: new Map() })", "FUNCTION_ERROR", "result.tags is Map"],
    ["(a => a.a = a)({ is_correct: true })", "FUNCTION_ERROR", "result.a contains itself"],
    ["null.x", "FUNCTION_ERROR", "TypeError: Cannot read"],
    ['throw "text"', "FUNCTION_ERROR", "text"],
    // A handler rejects a student's response as invalid by throwing an error with the code 422.
    ['throw Object.assign(new Error("unreadable"), { code: 422 })', "INVALID_SUBMISSION", "unreadable"],
    ["process.exit(3)", "FUNCTION_CRASHED", "status 3"],
  ])("the code %s fails with %s, and the next call succeeds", async (response, errorCode, message) => {
    const body = await mark(response, "");
    expect(body.error).toMatchObject({ code: errorCode, message: expect.stringContaining(message) });
    // The handler's path would appear if a stack trace were sent to the client.
    expect(JSON.stringify(body)).not.toContain("code-running-handler");
    expect(await mark("true", "")).toEqual({ is_correct: true });
  });

  test("preview and healthcheck return default results if the handler does not define them", async () => {
    expect(await call("preview", { response: "x" })).toEqual({ preview: "x" });
    expect(await call("healthcheck")).toEqual({
      tests_passed: true,
      successes: [],
      failures: [],
      errors: [],
    });
  });
});

test.each([
  ["export default (", "SyntaxError"],
  ["export function grade() {}", "exports no function named evaluationFunction; exported functions: grade"],
  ["export default { grade() {} };", "; exported functions: grade"],
])(
  "a handler that cannot be loaded fails each request with 503, and the error is logged once: %s",
  async (source, message) => {
    const { mark, stopAndReadLog } = await serveHandler({ "evaluation.mjs": source });
    for (const attempt of [await mark(1), await mark(1)])
      expect(attempt).toMatchObject({ status: 503, error: { message: expect.stringContaining(message) } });
    expect((await stopAndReadLog()).match(/(?<!reason=.*)could not be loaded/g)).toHaveLength(1);
  },
);

test.each([
  ["an ES module", "export default"],
  ["a module with top-level await", "await null; export default"],
])("%s in TypeScript can import files as tsc allows, with no warning from Node", async (_, start) => {
  const { mark, stopAndReadLog } = await serveHandler({
    "evaluation.ts": `
      import { a } from "./a";
      import { b } from "./b.js";
      import { c } from "./c";
      ${start} async (response: number) => response === a + b + c + (await import("./d.mjs")).d;`,
    "a.ts": "export const a: number = 1;",
    "b.ts": 'export { b } from "./c/b";',
    "c/b.ts": "export const b: number = 2;",
    "c/index.ts": "export const c: number = 4;",
    "d.mts": "export const d: number = 8;",
  });
  expect((await mark(15)).result).toEqual({ is_correct: true });
  expect(await stopAndReadLog()).not.toContain("Warning");
});

describe("an error that nothing catches", () => {
  // The response "leave" leaves work that fails when the answer "trigger" is evaluated, in a later request.
  const handlerThatFails = (how) => `
    let trigger;
    export default async (response, answer) => {
      if (response.startsWith("leave")) new Promise((resolve) => (trigger = resolve)).then(${how});
      if (answer === "trigger") {
        trigger();
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
      return { is_correct: answer === "trigger", pid: process.pid };
    };`;
  const WAYS = [
    '() => { throw new Error("late"); }',
    '() => process.nextTick(() => { throw new Error("late"); })',
  ];

  test.each(WAYS)(
    "is logged if an earlier call left it, and the worker finishes its call: %s",
    async (how) => {
      const { mark, stopAndReadLog } = await serveHandler({ "evaluation.mjs": handlerThatFails(how) });
      const { pid } = (await mark("leave")).result;
      const { result } = await mark("x", "", { cases: [{ answer: "trigger", feedback: "yes", mark: 1 }] });
      expect(result).toEqual({ is_correct: true, pid, matched_case: 0, feedback: "yes" });
      const next = await mark("x");
      expect(next.status).toBe(200);
      expect(next.result.pid).not.toBe(pid);
      expect(await stopAndReadLog()).toContain("Error: late");
    },
  );

  test.each(WAYS)("fails the call under way if that call caused it: %s", async (how) => {
    const { mark } = await serveHandler({ "evaluation.mjs": handlerThatFails(how) });
    expect((await mark("leave", "trigger")).error.code).toBe("FUNCTION_CRASHED");
  });
});

test("if Node cannot run TypeScript, the error for a TypeScript handler says what to do", async () => {
  // This option turns off TypeScript support, which older versions such as Node 20 lack.
  const env = { NODE_OPTIONS: "--no-experimental-strip-types" };
  const { mark } = await serveHandler({ "evaluation.ts": "export default (): boolean => true;" }, [], env);
  expect((await mark(1)).error.message).toContain(
    "use shimmy's binary or Node 22.18 or later, or compile evaluation.ts to JavaScript",
  );
});

test("a handler given as FILE:NAME gets its arguments, uses the schema in its folder and ignores the transport", async () => {
  const files = {
    "src/grade.mjs":
      "export const grade = (_r, _a, params) => ({ is_correct: true, params, args: process.argv.slice(2) });",
    "src/params.schema.json": '{"properties": {"rtol": {"default": 0.5}}}',
  };
  const env = {
    FUNCTION_HANDLER: "src/grade.mjs:grade",
    // The next two settings imitate a deployment that used to run `node --x main.js --strict` over ipc. Only
    // the arguments after the script's name are meant for the function.
    FUNCTION_ARGS: "--x,main.js,--strict",
    FUNCTION_RPC_TRANSPORT: "ipc",
  };
  const { mark, stopAndReadLog } = await serveHandler(files, [], env);
  expect((await mark(1)).result).toEqual({ is_correct: true, params: { rtol: 0.5 }, args: ["--strict"] });
  expect(await stopAndReadLog()).toContain("a handler ignores --rpc-transport");
});

test("the log suggests --handler once if the command only defines a function and exits", async () => {
  const { mark, stopAndReadLog } = await serveHandler({ "f.mjs": "export default () => true;" }, [
    "--",
    process.execPath,
    "f.mjs",
  ]);
  expect((await mark(1)).status).toBe(503);
  expect((await stopAndReadLog()).match(/--handler f\.mjs/g)).toHaveLength(1);
});

test("the default handler search prefers Python, uses the .venv, and is skipped if a command is set", () => {
  const cwd = createFolderWith({ "app/evaluation.py": "", "evaluation.ts": "", ".venv/bin/python": "" });
  const found = settingsOf(["--cwd", cwd], { FUNCTION_COMMAND: "" });
  expect([found.resolvedHandler.file, found.command]).toEqual([
    expect.stringMatching(/app.evaluation\.py$/),
    expect.stringContaining(".venv"),
  ]);
  // `settingsOf` sets FUNCTION_COMMAND unless the test overrides it.
  expect(settingsOf(["--cwd", cwd]).resolvedHandler).toBeUndefined();
});

test.each([
  ["missing.py", "there is no file at"],
  // `--handler` also accepts a dotted Python module name, and "grade.rb" would count as one. The "/x" makes
  // it a path.
  ["grade.rb/x", "expected a Python, TypeScript or JavaScript file"],
])("--handler %s is a usage error", (handler, message) => {
  expect(usageErrorOf(["--handler", handler])).toContain(message);
});

test.each([
  [{}, [1, 1]],
  [{ FUNCTION_WORKER_MAX_REQUESTS: "0" }, [1, 2]],
])("with FUNCTION_INTERFACE=file and %j, a handler counts its calls as %j", async (env, expectedCounts) => {
  const files = {
    "evaluation.mjs": "let count = 0; export default () => ({ is_correct: true, count: ++count });",
  };
  const { mark, stopAndReadLog } = await serveHandler(files, [], { FUNCTION_INTERFACE: "file", ...env });
  expect([(await mark("a")).result.count, (await mark("b")).result.count]).toEqual(expectedCounts);
  expect((await stopAndReadLog()).includes("cases still share one process")).toBe(expectedCounts[1] === 1);
});
