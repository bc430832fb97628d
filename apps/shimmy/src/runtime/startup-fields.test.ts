import { realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { settingsOf, toArgs } from "../../test/settings.ts";
import { startupFields } from "./startup-fields.ts";

/** Creates a working folder with only main.py in it. Returns the folder and the first log line's fields. */
function fieldsOf(args) {
  const folder = realpathSync(temporaryFolder());
  writeFileSync(join(folder, "main.py"), "");
  return { folder, fields: startupFields(settingsOf(["--cwd", folder, ...toArgs(args)])) };
}

// Any argument could be a secret. Only one-letter flags, paths that exist and the module in
// `python -m MODULE` are logged.
test.each([
  ["python -u main.py", "python -u main.py"],
  ["/usr/bin/python3 -u -m app.main", "/usr/bin/python3 -u -m app.main"],
  ["python main.py -m secret", "python main.py -m [redacted]"],
  ["grader -m secret -psecret --key=secret.py", "grader -m [redacted] [redacted] [redacted]"],
])("the command %j is logged as %j", (command, logged) => {
  expect(fieldsOf(`-- ${command}`).fields.function_command).toBe(logged);
});

test("with --handler, logs the handler's file or module and no command", () => {
  const { folder, fields } = fieldsOf("--handler main.py:grade --min-workers 2 --max-workers 5");
  const handler = `${join(folder, "main.py")}:grade`;
  expect(fields).toEqual({ version: manifest.version, handler, min_workers: 2, max_workers: 5 });
  expect(fieldsOf("--handler app.evaluation").fields.handler).toBe("app.evaluation");
});
