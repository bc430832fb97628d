import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { isMissing, run, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";

/** shimmy recognises the processes that AWS Lambda launched by this variable, which Lambda sets. */
const LAMBDA_ENV = { AWS_LAMBDA_RUNTIME_API: "unused-address" };
/** With these flags, `unshare` runs a command as PID 1 of a new namespace, without needing root. */
const NEW_PID_NAMESPACE_FLAGS = [
  "--user",
  "--map-root-user",
  "--pid",
  "--fork",
  "--kill-child",
  "--mount-proc",
];
/** Each script sleeps for 1000 ms before running Node. This is 20 ms less, because /proc rounds to 10 ms. */
const MIN_SLEEP_MS = 980;

/**
 * Runs a shell script in which `"$0" "$1"` starts a stand-in for shimmy: a Node process that calls
 * `msSinceRuntimeLaunch`. `launcher` is an optional command that starts the shell. The result says how long
 * before Node's start, and how long after the shell's start, the reported launch took place.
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

  test("counts from the start of PID 1 if shimmy, as PID 1, ran an init program that restarted it as a child", async () => {
    const { msBeforeNodeStart } = await measureLaunchTime('sleep 1; exec "$0" "$1"', LAMBDA_ENV, launcher);
    expect(msBeforeNodeStart).toBeGreaterThan(MIN_SLEEP_MS);
  });

  test("does not count from the start of any other PID 1", async () => {
    // shimmy treats PID 1 as its own init program if one of PID 1's arguments equals Node's path. After this
    // `exec`, Node's path is only part of a longer argument.
    const script = `exec sh -c "sleep 1; '$0' '$1'; true"`;
    expect((await measureLaunchTime(script, LAMBDA_ENV, launcher)).msAfterShellStart).toBeGreaterThan(
      MIN_SLEEP_MS,
    );
  });
});
