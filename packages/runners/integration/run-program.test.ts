// Runs the pytest suite of `shimmy_eval.run_program` on the oldest supported Python and on a current one.
import { join } from "node:path";
import { isMissing, root, run } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";

const TIMEOUT_MS = 600_000;

for (const version of ["3.8", "3.13"]) {
  const python = join(root, "tooling/.venv/pythons", version, "bin/python");
  test.skipIf(process.platform !== "linux" || isMissing(python, "-m", "pytest", "--version"))(
    `run_program passes its tests on Python ${version}`,
    async () => {
      const args = ["-m", "pytest", "--quiet", join(import.meta.dirname, "programs")];
      expect(await run(python, args)).toMatch(/\d+ passed/);
    },
    TIMEOUT_MS,
  );
}
