// The bundle evaluates a module on its first import. V8's coverage shows which modules have been evaluated.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ON_LOOPBACK, startNode, temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { folderWith } from "../../../test/handlers.ts";
import { BUNDLE } from "../../../test/serve.ts";

test.skipIf(process.platform === "win32").each([
  [["serve", ...ON_LOOPBACK], false, /listening on/],
  [["invoke", "healthcheck"], false, /tests_passed/],
  [["test"], true, /no tests were found/],
])("whether %j loads the YAML library: %s", async (args, loadsYaml, output) => {
  const cwd = folderWith({ "evaluation.mjs": "export default () => true;", "eval_tests.yaml": "" });
  const coverage = temporaryFolder();
  const shimmy = startNode([BUNDLE, ...args], { cwd, env: { NODE_V8_COVERAGE: coverage } });
  await shimmy.prints(output);
  await (args[0] === "serve" ? shimmy.stop() : shimmy.ended);

  const names = readdirSync(coverage)
    .filter((file) => file.startsWith(`coverage-${shimmy.child.pid}-`))
    .flatMap((file) => JSON.parse(readFileSync(join(coverage, file), "utf8")).result)
    .flatMap((script) => script.functions)
    .filter(({ ranges }) => ranges[0].count > 0)
    .map(({ functionName }) => functionName);
  expect(names).toContain("readSettings");
  expect(names.some((name) => name.includes("node_modules/yaml/"))).toBe(loadsYaml);
});
