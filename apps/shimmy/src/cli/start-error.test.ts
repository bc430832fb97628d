// Tests whether shimmy prints a usage error as a JSON log line or as plain text.
import { startNode } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { BUNDLE } from "../../test/serve.ts";
import { toArgs } from "../../test/settings.ts";

/** `production` is the JSON log format. */
const JSON_LOG = { LOG_FORMAT: "production" };

/** Runs shimmy, expects exit status 2 and nothing on stdout, and resolves to its stderr. */
async function stderrOfUsageError(args, env) {
  // An empty LOG_FORMAT counts as unset, and overrides any value in the test's own environment.
  const { ended } = startNode([BUNDLE, ...toArgs(args)], { env: { LOG_FORMAT: "", ...env } });
  const { status, stdout, stderr } = await ended;
  expect([status, stdout]).toEqual([2, ""]);
  return stderr;
}

test.each([
  ["", { ...JSON_LOG, HTTP_PORT: "x", LOG_LEVEL: "fatal" }, 'HTTP_PORT is "x"'],
  ["serve --port x --log-format json", {}, '--port is "x"'],
  ["serve --prot 1 --log-format json", {}, "unknown flag"],
  ["-log-format=JSON sevre", {}, "unknown command"],
  ["lambda", JSON_LOG, "AWS_LAMBDA_RUNTIME_API"],
  ["dev --port x", JSON_LOG, '--port is "x"'],
  // The words after `--` are the evaluation function's command line. So `check` is not taken as shimmy's
  // command, and `--log-format=text` is not taken as shimmy's flag.
  ["--prot 1 -- python check --log-format=text", JSON_LOG, "unknown flag"],
])("the arguments %j with the environment %j print the error as a JSON line", async (args, env, message) => {
  expect(JSON.parse(await stderrOfUsageError(args, env))).toEqual({
    level: "error",
    time: expect.stringMatching(/^\d{4}-.*Z$/),
    msg: expect.stringContaining(message),
  });
});

test.each([
  ["serve --port x", {}],
  // This LOG_FORMAT is meant for Python's logging module. An unknown format counts as plain text.
  ["serve --port x", { LOG_FORMAT: "%(message)s" }],
  ["serve --port x --log-format text", JSON_LOG],
  ["serve --log-format yaml", JSON_LOG],
  // Here `--log-format=json` is not shimmy's flag. It is the value of -a, an argument for the function.
  ["serve --port x -c f -a --log-format=json", {}],
  // `check` and `invoke` write no log, so they ignore the log format.
  ["check --port x", JSON_LOG],
  ["invoke --prot 1", JSON_LOG],
])("the arguments %j with the environment %j print the error as plain text", async (args, env) => {
  expect(await stderrOfUsageError(args, env)).toMatch(/^shimmy: .*\n$/);
});
