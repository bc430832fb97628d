import { startNode } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { BUNDLE } from "../../test/serve.ts";
import { toArgs } from "../../test/settings.ts";

const JSON_LOG = { LOG_FORMAT: "production" };

async function stderrOf(args, env) {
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
  ["--prot 1 -- python check --log-format=text", JSON_LOG, "unknown flag"],
])("%j with %j fails with a JSON line", async (args, env, message) => {
  expect(JSON.parse(await stderrOf(args, env))).toEqual({
    level: "error",
    time: expect.stringMatching(/^\d{4}-.*Z$/),
    msg: expect.stringContaining(message),
  });
});

test.each([
  ["serve --port x", {}],
  ["serve --port x", { LOG_FORMAT: "%(message)s" }],
  ["serve --port x --log-format text", JSON_LOG],
  ["serve --log-format yaml", JSON_LOG],
  ["serve --port x -c f -a --log-format=json", {}],
  ["check --port x", JSON_LOG],
  ["invoke --prot 1", JSON_LOG],
])("%j with %j fails with plain text", async (args, env) => {
  expect(await stderrOf(args, env)).toMatch(/^shimmy: .*\n$/);
});
