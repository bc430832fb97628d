import { startNode } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { BUNDLE } from "../../test/serve.ts";
import { toArgs } from "../../test/settings.ts";

/** `production` is the JSON log format. */
const JSON_LOG = { LOG_FORMAT: "production" };

/** Runs shimmy, expects exit status 2 and nothing on stdout, and resolves to its stderr. */
async function stderrOfUsageError(args, env) {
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
  // The words after `--` belong to the function, so they choose neither the command nor the format.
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
  // This is a format for Python's logging, which shimmy does not understand.
  ["serve --port x", { LOG_FORMAT: "%(message)s" }],
  ["serve --port x --log-format text", JSON_LOG],
  ["serve --log-format yaml", JSON_LOG],
  // Here `--log-format=json` is the value of -a.
  ["serve --port x -c f -a --log-format=json", {}],
  // These commands write no log.
  ["check --port x", JSON_LOG],
  ["invoke --prot 1", JSON_LOG],
])("the arguments %j with the environment %j print the error as plain text", async (args, env) => {
  expect(await stderrOfUsageError(args, env)).toMatch(/^shimmy: .*\n$/);
});
