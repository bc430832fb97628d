import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { startNode } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { createFolderWith, runShimmy } from "../../../test/handlers.ts";
import { BUNDLE } from "../../../test/serve.ts";

test("init creates the folder, and prints the commands to run next", async () => {
  const cwd = createFolderWith({});
  const { status, stdout } = await runShimmy(cwd, "init", "new/my function");
  expect([status, stdout]).toEqual([0, expect.stringMatching(/cd 'new\/my function'\n +shimmy test/)]);
  expect(readdirSync(join(cwd, "new/my function")).sort()).toEqual([
    ".dockerignore",
    "Dockerfile",
    "eval_tests.yaml",
    "evaluation.py",
    "params.schema.json",
    "requirements.txt",
  ]);
});

test("init's image leaves out spreadsheets and .env in any folder, and can be built for Lambda", async () => {
  const cwd = createFolderWith({});
  await runShimmy(cwd, "init");
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  expect(read(".dockerignore").split("\n")).toEqual(
    expect.arrayContaining(["**/.env", "**/*.csv", "**/*.tsv", "**/*.xlsx", "# !data/constants.csv"]),
  );
  expect(read("Dockerfile")).toContain(
    "docker build --platform linux/amd64 --provenance=false -t my-function",
  );
});

test.each([
  ["Dockerfile", [], "already has Dockerfile"],
  // In the next two rows, init would not overwrite the file, but a folder can hold only one function.
  ["evaluation.py", ["--language", "typescript"], "already has evaluation.py"],
  ["evaluation.mjs", [], "already has evaluation.mjs"],
  // Here the file is given as the folder to write to.
  ["notes", ["notes"], "it is not a folder"],
  ["notes", ["--language", "perl"], "expected one of python, typescript"],
  ["answer.json", ["--example", "programming"], "already has answer.json"],
  ["notes", ["--example", "programming", "--language", "typescript"], "is written in Python"],
])("in a folder that has the file %s, init %j fails and writes nothing", async (file, args, message) => {
  const cwd = createFolderWith({ [file]: "mine" });
  expect(await runShimmy(cwd, "init", ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect([readdirSync(cwd), readFileSync(join(cwd, file), "utf8")]).toEqual([[file], "mine"]);
});

test("init says what to do if the current Node cannot run TypeScript", async () => {
  // The flag turns TypeScript support off. It is left out if support is already off, because an older Node
  // would reject the flag.
  const flags = process.features.typescript ? ["--no-experimental-strip-types"] : [];
  const args = [...flags, BUNDLE, "init", "--language", "typescript"];
  const { stdout } = await startNode(args, { cwd: createFolderWith({}) }).ended;
  expect(stdout).toContain("with shimmy's binary, or on Node 22.18 or later");
});
