import { join } from "node:path";
import { expect, test } from "vitest";
import { isMissing, root, run, TOOLS } from "../src/testing.ts";

for (const [linter, file] of [
  ["hadolint", "Dockerfile"],
  ["hadolint", "function/Dockerfile"],
  ["cfn-lint", "template.yaml"],
]) {
  test.skipIf(isMissing(join(TOOLS, linter), "--version"))(`${linter} finds nothing in ${file}`, async () => {
    expect((await run(join(TOOLS, linter), [join(root, "deploy", file)])).trim()).toBe("");
  });
}
