// Misbehaving functions are tried in apps/shimtest, which has them.
import { root, startNode } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { BUNDLE, warningsFromCheck } from "../../../test/serve.ts";

const example = (name) => ["--", process.execPath, `examples/${name}/function.mjs`];

test.each(["javascript", "chat"])("the %s example passes", async (name) => {
  expect(await warningsFromCheck(...example(name))).toEqual([]);
});

test.each([
  [
    ["--response", "1", "--answer", "no number"],
    1,
    /FAULT +eval +the answer and rtol must be numbers[\s\S]*Requests would fail/,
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
