import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { isMissing, run, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";

/** AWS Lambda sets this variable for what it launches, which is how those processes are recognised. */
const LAMBDA_ENV = { AWS_LAMBDA_RUNTIME_API: "unused-address" };
const NEW_PID_NAMESPACE_FLAGS = [
  "--user",
  "--map-root-user",
  "--pid",
  "--fork",
  "--kill-child",
  "--mount-proc",
];
/** Each script sleeps for a second before it runs Node. The margin is for /proc, which rounds to 10 ms. */
const MIN_SLEEP_MS = 980;

/**
 * Runs a shell script, in which `"$0" "$1"` starts a Node process that calls `msSinceRuntimeLaunch`. Resolves
 * to where the reported launch time lies: how long before Node started, and how long after the shell started.
 */
async function measureLaunchTime(script, env, launcher = []) {
  const file = join(temporaryFolder(), "measure.mjs");
  const moduleUrl = (path) => JSON.stringify(new URL(path, import.meta.url));
  writeFileSync(
    file,
    `import { execInitIfPid1 } from ${moduleUrl("./pid-1.ts")};
     import { msSinceRuntimeLaunch } from ${moduleUrl("./launch-time.ts")};
     execInitIfPid1();
     const msSinceNodeStart = performance.now();
     console.log(JSON.stringify({ msSinceNodeStart, msSinceLaunch: msSinceRuntimeLaunch(), now: Date.now() }));`,
  );
  const [command, ...args] = [...launcher, "sh", "-c", script, process.execPath, file];
  const shellStartedAt = Date.now();
  const { msSinceNodeStart, msSinceLaunch, now } = JSON.parse(await run(command, args, { env }));
  return {
    msBeforeNodeStart: msSinceLaunch - msSinceNodeStart,
    msAfterShellStart: now - msSinceLaunch - shellStartedAt,
  };
}

describe.runIf(process.platform === "linux")("on Linux", () => {
  // A final `; true` stops the shell from replacing itself with its last command.
  test.each([
    ["execs shimmy", 'sleep 1; exec "$0" "$1"'],
    ["runs shimmy as its child", 'sleep 1; "$0" "$1"; true'],
    ["runs shimmy as its grandchild", `sleep 1; sh -c '"$0" "$1"; true' "$0" "$1"; true`],
  ])("counts from the start of an entrypoint script that %s", async (_, script) => {
    expect((await measureLaunchTime(script, LAMBDA_ENV)).msBeforeNodeStart).toBeGreaterThan(MIN_SLEEP_MS);
  });

  test("does not count from a parent that lacks AWS_LAMBDA_RUNTIME_API, such as Lambda's own process", async () => {
    const script = 'sleep 1; AWS_LAMBDA_RUNTIME_API=unused-address "$0" "$1"; true';
    expect((await measureLaunchTime(script, {})).msAfterShellStart).toBeGreaterThan(MIN_SLEEP_MS);
  });
});

describe.skipIf(isMissing("unshare", ...NEW_PID_NAMESPACE_FLAGS, "true"))("in a new PID namespace", () => {
  const launcher = ["unshare", ...NEW_PID_NAMESPACE_FLAGS];

  test("counts from the start of PID 1 if that is the init program that shimmy replaced itself with", async () => {
    const { msBeforeNodeStart } = await measureLaunchTime('sleep 1; exec "$0" "$1"', LAMBDA_ENV, launcher);
    expect(msBeforeNodeStart).toBeGreaterThan(MIN_SLEEP_MS);
  });

  test("does not count from the start of any other PID 1", async () => {
    // shimmy recognises its own init by an argument that equals Node's path. Here the path is inside a longer
    // one.
    const script = `exec sh -c "sleep 1; '$0' '$1'; true"`;
    expect((await measureLaunchTime(script, LAMBDA_ENV, launcher)).msAfterShellStart).toBeGreaterThan(
      MIN_SLEEP_MS,
    );
  });
});
