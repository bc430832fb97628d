// `shimmy test` reads its tests from YAML files. This checks that other commands do not spend start-up time
// on the YAML library. The bundler wraps each module in a function, which is named after the module's path
// and runs on the first import. So V8's coverage, which lists the functions that ran, shows which modules
// were loaded.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { LOOPBACK_FLAGS, startNode, temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { createFolderWith } from "../../../test/handlers.ts";
import { BUNDLE } from "../../../test/serve.ts";

// The columns are the arguments, whether the library should be loaded, and the output to wait for.
test.skipIf(process.platform === "win32").each([
  [["serve", ...LOOPBACK_FLAGS], false, /listening on/],
  [["invoke", "healthcheck"], false, /tests_passed/],
  [["test"], true, /no tests were found/],
])("shimmy %j loads the YAML library only if it needs it (loaded: %s)", async (args, loadsYaml, output) => {
  const cwd = createFolderWith({ "evaluation.mjs": "export default () => true;", "eval_tests.yaml": "" });
  const coverageFolder = temporaryFolder();
  const shimmy = startNode([BUNDLE, ...args], { cwd, env: { NODE_V8_COVERAGE: coverageFolder } });
  await shimmy.waitForOutput(output);
  await (args[0] === "serve" ? shimmy.stop() : shimmy.ended);

  const calledFunctions = readdirSync(coverageFolder)
    .filter((file) => file.startsWith(`coverage-${shimmy.child.pid}-`))
    .flatMap((file) => JSON.parse(readFileSync(join(coverageFolder, file), "utf8")).result)
    .flatMap((script) => script.functions)
    .filter(({ ranges }) => ranges[0].count > 0)
    .map(({ functionName }) => functionName);
  // Every command calls `readSettings`, so finding it proves that the coverage was recorded.
  expect(calledFunctions).toContain("readSettings");
  expect(calledFunctions.some((name) => name.includes("node_modules/yaml/"))).toBe(loadsYaml);
});
