// Everything that a release offered must keep working. See test/released/README.md.
import { globSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { LOOPBACK_FLAGS, root, run, startNode, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import {
  COMMAND_LINES,
  EXPLICIT_DEFAULTS,
  RELEASED_FOLDER,
  RELEASED_SETTINGS,
  SCHEMA_FILES,
  VALUES,
} from "../test/released/index.ts";
import { BUNDLE, serveForSuite } from "../test/serve.ts";
import { settingsOf, toArgs } from "../test/settings.ts";
import { bindArguments } from "./cli/bind-arguments.ts";
import { parseCommandLine } from "./cli/parser.ts";
import { COMMANDS } from "./commands/index.ts";

const APP_FOLDER = join(root, "apps/shimmy");
/** The arguments that make shimmy run a function which replies successfully to any call. */
const FUNCTION_ARGS = ["--", process.execPath, join(APP_FOLDER, "test/agreeable-function.mjs")];

describe("packages", () => {
  test("every released value is still exported", () => {
    expect(VALUES.filter(([, value]) => value === undefined)).toEqual([]);
  });

  test("a program that uses every export still compiles", async () => {
    const { ended } = startNode([
      join(root, "node_modules/typescript/bin/tsc"),
      "--project",
      RELEASED_FOLDER,
    ]);
    expect(await ended).toMatchObject({ status: 0, stdout: "" });
  });

  test.each(SCHEMA_FILES)("%s.json is exported", (name) => {
    const schema = createRequire(import.meta.url)(`@shimmy/protocol/schemas/${name}.json`);
    expect(schema.type ?? schema.anyOf[0].type).toBe("object");
  });

  const examples = globSync("*/examples/*.mjs", { cwd: RELEASED_FOLDER });
  test.each(examples)("the example %s prints the same output as in the release", async (name) => {
    const file = join(RELEASED_FOLDER, name);
    const expected = readFileSync(file.replace(/mjs$/, "txt"), "utf8");
    expect(await run(process.execPath, [file], { cwd: APP_FOLDER })).toBe(expected);
  });
});

describe("settings", () => {
  test.each(RELEASED_SETTINGS)(
    "every spelling of the flag --%s, and the variable %s, accept %s",
    (flag, variable, value, short) => {
      const settings = settingsOf([], { [variable]: value });
      expect(settings).not.toEqual(settingsOf([]));
      expect(settingsOf([`--${flag}=${value}`])).toEqual(settings);
      expect(settingsOf([`-${flag}=${value}`])).toEqual(settings);
      if (short) expect(settingsOf([`-${short}`, value])).toEqual(settings);
    },
  );

  test("PORT is the port on Cloud Run, which sets K_SERVICE", () => {
    expect(settingsOf([], { K_SERVICE: "service", PORT: "7" }).port).toBe(7);
  });
});

describe("arguments", () => {
  function argumentsOf(line) {
    const { command, positionalArgs, flags } = parseCommandLine(toArgs(line), COMMANDS);
    return { command: command.name, values: bindArguments(command, positionalArgs, flags) };
  }

  test.each(COMMAND_LINES)("shimmy %s takes its arguments, and the flags %j", (line, flags) => {
    const [command, ...positionals] = toArgs(line);
    const withoutFlags = argumentsOf(line);
    expect(withoutFlags.command).toBe(command);
    expect(Object.values(withoutFlags.values).flat()).toEqual(expect.arrayContaining(positionals));
    for (const flag of flags) expect(argumentsOf(`${line} ${flag}`), flag).not.toEqual(withoutFlags);
  });

  test.each(EXPLICIT_DEFAULTS)("shimmy %s is accepted", (line) => {
    expect(() => settingsOf(line)).not.toThrow();
  });
});

describe("commands", () => {
  const shimmy = (...args) => run(process.execPath, [BUNDLE, ...args]);

  test.each(["--help", "-h", "help"])("%s prints the usage", async (flag) => {
    expect(await shimmy(flag)).toContain("serve");
  });

  test.each(["--version", "-v"])("%s prints the version", async (flag) => {
    expect(await shimmy(flag)).toMatch(/^shimmy \d+\.\d+\.\d+/);
  });

  test.each([[[]], [["run"]], [["serve"]], [["dev"]]])(
    "the command %j starts an HTTP server",
    async (command) => {
      const { waitForOutput } = startNode([BUNDLE, ...command, ...LOOPBACK_FLAGS, ...FUNCTION_ARGS]);
      const [, url] = await waitForOutput(/listening on (http:[^\s"]+)\s/);
      expect((await fetch(`${url}/health`)).status).toBe(200);
    },
  );

  test("lambda fails if AWS_LAMBDA_RUNTIME_API is not set", async () => {
    await expect(shimmy("lambda", ...FUNCTION_ARGS)).rejects.toThrow("AWS_LAMBDA_RUNTIME_API");
  });

  test("invoke takes a request from flags or from a file", async () => {
    const flags = ["--response", "é", "--answer", "é", "--params", "{}"];
    const expected = '{"command":"eval","result":{"is_correct":true,"feedback":["é"]}}\n';
    expect(await shimmy("invoke", "eval", ...flags, ...FUNCTION_ARGS)).toBe(expected);
    const file = join(temporaryFolder(), "request.json");
    writeFileSync(file, '{"response": "é", "answer": "é"}', "latin1");
    expect(await shimmy("invoke", file, "--charset", "latin1", ...FUNCTION_ARGS)).toBe(expected);
  });

  test("the flag that a saved completion script uses lists completions", async () => {
    expect(await shimmy("--get-yargs-completions", "shimmy", "mark", "--fail")).toContain("--fail-on-change");
  });

  test("check prints its findings as JSON", async () => {
    const output = await shimmy("check", "--json", "--response", "1", "--answer", "1", ...FUNCTION_ARGS);
    const { passed, findings } = JSON.parse(output);
    expect(passed).toBe(true);
    expect(findings).toContainEqual({ topic: "eval", level: "ok", message: expect.any(String) });
  });
});

describe("routes", () => {
  const shimmy = serveForSuite(...FUNCTION_ARGS);
  const evaluateRequest = {
    submission: { type: "OTHER", content: { value: 1 } },
    task: { referenceSolution: { value: 1 } },
  };

  test.each([
    ["/", { response: 1, answer: 1 }, { command: "eval" }, '"is_correct":true'],
    ["/any/path", { response: 1 }, { command: "preview" }, '"preview":[1]'],
    ["/", {}, { command: "healthcheck" }, '"tests_passed":true'],
    ["/evaluate", evaluateRequest, {}, '"awardedPoints":1'],
    ["/chat", { messages: [{ role: "USER", content: "Hello" }] }, {}, '"role":"ASSISTANT"'],
  ])(
    "POST %s with the body %j and the headers %j responds with %s",
    async (path, body, headers, expected) => {
      expect(await (await shimmy.send(path, body, headers)).text()).toContain(expected);
    },
  );

  test.each([
    ["/health", '"status":"ok"'],
    ["/ready", '"status":"ok"'],
    ["/openapi.json", '"openapi":"3.1.0"'],
    ["/evaluate/health", '"supportsEvaluate":true'],
    // The test's function does not report that it supports chat, although it replies to `/chat`.
    ["/chat/health", '"supportsChat":false'],
    ...["requests_total", "case_evaluations_total", "worker_restarts_total", "queue_length", "workers"]
      .concat(["request", "queue", "function", "worker_start"].map((name) => `${name}_duration_seconds`))
      .concat("resident_memory_bytes")
      .map((name) => ["/metrics", `# TYPE shimmy_${name} `]),
  ])("GET %s responds with %s", async (path, expected) => {
    // This waits for a worker to be ready, and gives the metrics a request to report.
    await shimmy.mark(1, 1);
    expect(await (await fetch(shimmy.address() + path)).text()).toContain(expected);
  });
});
