import { join } from "node:path";
import { isMissing, run, TOOLS, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { serveForSuite } from "../test/serve.ts";

const SCHEMATHESIS = join(TOOLS, "schemathesis");
const CHECKS = [
  ...["not_a_server_error", "status_code_conformance", "content_type_conformance"],
  ...["response_schema_conformance", "ignored_auth"],
];

describe.skipIf(isMissing(SCHEMATHESIS, "--version"))("schemathesis", () => {
  // Only this host is allowed, so shimmy never resolves or connects to a generated callbackUrl.
  const guard = ["--progress-allowed-hosts", "no-generator-writes-this.invalid"];
  const { address } = serveForSuite(
    ...guard,
    "-k",
    "key",
    "--",
    process.execPath,
    "apps/shimmy/test/agreeable-function.mjs",
  );

  test("finds no server error, and no response outside /openapi.json", { timeout: 600_000 }, async () => {
    const args = ["run", `${address()}/openapi.json`, "-H", "api-key: key", "--checks", CHECKS.join()];
    const runOptions = ["--seed", "1", "--max-examples", "60", "--no-color"];
    const report = await run(SCHEMATHESIS, [...args, ...runOptions], { cwd: temporaryFolder() });
    expect(report).toMatch(/(\d{3,}) generated, \1 passed/);
  });
});
