// Runs `shimmy init` in an empty folder, as a new user would, and checks that the other commands then work there
// without being told where the function is.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  BINARY,
  isMissing,
  PYTHON_TOOLS_FOLDER,
  postAndGetResult,
  root,
  run,
  startProgram,
  temporaryFolder,
} from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";

/** hadolint is a Dockerfile linter. It is installed as a Python package. */
const HADOLINT = join(PYTHON_TOOLS_FOLDER, "hadolint");

describe.each(["python", "typescript"])("the %s function that `shimmy init` creates", (language) => {
  const lacksInterpreter = language === "python" && isMissing("python3", "--version");

  async function initInNewFolder() {
    const cwd = temporaryFolder();
    await run(BINARY, ["init", "--language", language], { cwd });
    return cwd;
  }

  test.skipIf(lacksInterpreter)(
    "passes `shimmy test` and `shimmy check`, and runs in `shimmy dev`",
    async () => {
      const cwd = await initInNewFolder();
      expect(await run(BINARY, ["test"], { cwd })).toContain("6 passed, 0 failed.");
      expect(await run(BINARY, ["check"], { cwd })).toContain("Faults: 0. Warnings: 0.");
      // The generated function compares two numbers, each of which may be written as a fraction.
      const dev = startProgram(BINARY, ["dev"], { cwd, env: { HTTP_PORT: "0" } });
      expect(await postAndGetResult(dev, { response: "0.75", answer: "3/4" })).toMatchObject({
        is_correct: true,
      });
      for (const response of ["", "1/0", "1/2/3", "nan", "inf", true, ["0.75"]])
        expect(await postAndGetResult(dev, { response, answer: "3/4" })).toMatchObject({
          feedback: expect.stringContaining("Enter a number"),
        });
    },
  );

  test.skipIf(lacksInterpreter)("gives the results that docs/testing.md shows", async () => {
    const cwd = await initInNewFolder();
    const page = readFileSync(join(root, "docs/testing.md"), "utf8");
    expect(page).toContain(`$ shimmy test\n${await run(BINARY, ["test"], { cwd })}`);
    // The page also shows a test file, fractions.yaml, whose tests must pass.
    writeFileSync(join(cwd, "fractions.yaml"), /```yaml title="fractions.yaml"\n(.*?)```/s.exec(page)[1]);
    expect(await run(BINARY, ["test", "fractions.yaml"], { cwd })).toContain("5 passed, 0 failed.");
  });

  test.skipIf(isMissing(HADOLINT, "--version"))("has a Dockerfile that passes hadolint", async () => {
    expect(await run(HADOLINT, ["Dockerfile"], { cwd: await initInNewFolder() })).toBe("");
  });
});
