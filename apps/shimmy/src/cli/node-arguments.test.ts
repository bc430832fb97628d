// Node looks for `--env-file` among all the arguments before the first `--`, even those of a script.
import { expect, test } from "vitest";
import { createFolderWith, runShimmy } from "../../test/handlers.ts";

test("a JavaScript handler gets the arguments that Node would take for itself", async () => {
  const cwd = createFolderWith({
    "evaluation.mjs": "export default () => ({ is_correct: true, args: process.argv.slice(2) });",
  });
  const args = ["--env-file=x", "--env-file-if-exists=x", "--", "--version"];
  const flags = args.map((arg) => `--arg=${arg}`);
  const { stdout, stderr } = await runShimmy(cwd, "invoke", "--response", "1", "--answer", "1", ...flags);
  expect(stderr).toBe("");
  expect(JSON.parse(stdout).result.args).toEqual(args);
});
