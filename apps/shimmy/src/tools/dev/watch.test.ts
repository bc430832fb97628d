import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createFolderWith } from "../../../test/handlers.ts";
import { settingsOf } from "../../../test/settings.ts";
import { FunctionFiles } from "./function-files.ts";
import { watchFiles } from "./watch.ts";

// `FunctionFiles` calls `statSync` on each `--arg` value, to find the values that name the function's scripts.
// Each value below is an invalid file name, which makes `statSync` throw.
test.each([
  ["has a null byte", "a\0b"],
  ["has too many characters for a file name", "x".repeat(300)],
  ["has too many bytes for a file name", "数".repeat(100)],
])("files are watched even if an argument %s", async (_, arg) => {
  const cwd = createFolderWith({ "main.py": "" });
  let onChange;
  const changedFile = new Promise((resolve) => {
    onChange = resolve;
  });
  const callbacks = { isFunctionBusy: () => false, onChange, onIgnoredChange() {} };
  const stopWatching = await watchFiles(
    new FunctionFiles(settingsOf(["--cwd", cwd, "--arg", arg])),
    callbacks,
  );
  onTestFinished(stopWatching);
  writeFileSync(join(cwd, "main.py"), "# edited");
  expect(await changedFile).toBe("main.py");
});
