import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, startNode, temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { bytesOf } from "../test/helpers.ts";
import * as deprecated from "./deprecated.ts";
import { evaluateWithCases, parseMembers, readReply, readRequest, stringify, Usage } from "./index.ts";
import * as internal from "./internal.ts";

test("parseMembers and readReply return an object's fields under the old name, `members`", () => {
  expect(stringify([parseMembers(bytesOf('{"a": 2.0}'), "a").members.get("a")])).toBe("2.0");
  const { members } = readReply("preview", { bytes: bytesOf('{"result":{"preview":2.0}}') });
  expect(stringify([members.get("preview")])).toBe("2.0");
});

test("readRequest parses bytes in the given charset, and adds the defaults from checkParams", () => {
  const checkParams = () => ({ defaults: new Map([["a", bytesOf("2.0")]]) });
  const { payload } = readRequest(
    "preview",
    Buffer.from('{"response":"é"}', "latin1"),
    "latin1",
    checkParams,
  );
  expect(stringify(payload)).toBe('{"response":"é","params":{"a":2.0}}');
});

test("evaluateWithCases accepts the results of readReply, and passes on its options and signals", async () => {
  const cases = [{ answer: 1, feedback: "case", params: { override_eval_feedback: true } }];
  const request = readRequest("eval", bytesOf(JSON.stringify({ response: 1, answer: 2, params: { cases } })));
  const evaluate = async (_, signal) => {
    // The first call, for the request's own answer, has no signal. The second call, for the case's answer,
    // should have one. The case therefore matches only if evaluateWithCases passes that signal on.
    const result = { is_correct: signal !== undefined, feedback: signal ? "second call" : "first call" };
    return readReply("eval", { bytes: bytesOf(JSON.stringify({ result })) });
  };
  // `appendedFeedback: "matched"` appends the feedback from the call for the matching case.
  expect(stringify(await evaluateWithCases(request, evaluate, { appendedFeedback: "matched" }))).toBe(
    '{"is_correct":false,"feedback":"case<br />second call","matched_case":0}',
  );
});

test("a WorkerUsage is an instance of Usage, but not of a subclass of Usage", () => {
  class OwnUsage extends Usage {}
  const values = [new OwnUsage(), new Usage(), new internal.WorkerUsage(), {}, undefined];
  expect(values.map((value) => value instanceof Usage)).toEqual([true, true, true, false, false]);
  expect(values.map((value) => value instanceof OwnUsage)).toEqual([true, false, false, false, false]);
});

test.each([
  ["@shimmy/protocol", Object.keys(deprecated), Object.keys(deprecated).length],
  ["@shimmy/protocol/internal", Object.keys(internal), 0],
])(
  "in a user's project, Biome flags only the deprecated imports from %s",
  async (entryPoint, exportNames, deprecatedCount) => {
    const cwd = temporaryFolder();
    for (const name of ["dist", "package.json"]) {
      cpSync(join(import.meta.dirname, "..", name), join(cwd, "node_modules/@shimmy/protocol", name), {
        recursive: true,
      });
    }
    writeFileSync(join(cwd, "package.json"), '{ "dependencies": { "@shimmy/protocol": "*" } }');
    writeFileSync(join(cwd, "biome.json"), "{}");
    writeFileSync(join(cwd, "user.ts"), `import { ${exportNames} } from "${entryPoint}";`);
    const biome = join(root, "node_modules/@biomejs/biome/bin/biome");
    const args = ["lint", "--only=suspicious/noDeprecatedImports", "--max-diagnostics=none", "user.ts"];
    const { stderr } = await startNode([biome, ...args], { cwd }).ended;
    expect(stderr).toContain("Checked 1 file");
    expect(stderr.match(/Deprecated import/g) ?? []).toHaveLength(deprecatedCount);
  },
);
