import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { isMissing, run, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";

const API = { AWS_LAMBDA_RUNTIME_API: "never-dialled" };
const NAMESPACE = ["--user", "--map-root-user", "--pid", "--fork", "--kill-child", "--mount-proc"];
/** The entrypoints sleep for a second, and the kernel rounds to hundredths. */
const ENTRYPOINT_MS = 980;

/**
 * Runs Node from a shell script. Resolves to how far the reported start is before Node's, and after the
 * shell's.
 */
async function measureAge(script, env, launcher = []) {
  const file = join(temporaryFolder(), "age.mjs");
  const source = (path) => JSON.stringify(new URL(path, import.meta.url));
  writeFileSync(
    file,
    `import { execInitIfPid1 } from ${source("./pid-1.ts")};
     import { processAgeMs } from ${source("./process-age.ts")};
     execInitIfPid1();
     const nodeAge = performance.now();
     console.log(JSON.stringify({ nodeAge, age: processAgeMs(), now: Date.now() }));`,
  );
  const [command, ...args] = [...launcher, "sh", "-c", script, process.execPath, file];
  const launchedAt = Date.now();
  const { nodeAge, age, now } = JSON.parse(await run(command, args, { env }));
  return { beforeNode: age - nodeAge, afterLaunch: now - age - launchedAt };
}

describe.runIf(process.platform === "linux")("on Linux", () => {
  test.each([
    ["execs shimmy", 'sleep 1; exec "$0" "$1"'],
    ["runs shimmy as its child", 'sleep 1; "$0" "$1"; true'],
    ["runs shimmy as its grandchild", `sleep 1; sh -c '"$0" "$1"; true' "$0" "$1"; true`],
  ])("the age includes an entrypoint that %s", async (_, script) => {
    expect((await measureAge(script, API)).beforeNode).toBeGreaterThan(ENTRYPOINT_MS);
  });

  test("the age leaves out the process that stands in for Lambda", async () => {
    const script = 'sleep 1; AWS_LAMBDA_RUNTIME_API=never-dialled "$0" "$1"; true';
    expect((await measureAge(script, {})).afterLaunch).toBeGreaterThan(ENTRYPOINT_MS);
  });
});

describe.skipIf(isMissing("unshare", ...NAMESPACE, "true"))("in a pid namespace", () => {
  const launcher = ["unshare", ...NAMESPACE];

  test("the age includes the time before shimmy replaced itself with an init", async () => {
    const { beforeNode } = await measureAge('sleep 1; exec "$0" "$1"', API, launcher);
    expect(beforeNode).toBeGreaterThan(ENTRYPOINT_MS);
  });

  test("the age leaves out any other pid 1", async () => {
    const script = `exec sh -c "sleep 1; '$0' '$1'; true"`;
    expect((await measureAge(script, API, launcher)).afterLaunch).toBeGreaterThan(ENTRYPOINT_MS);
  });
});
