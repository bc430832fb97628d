import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { root } from "./workspace.ts";

/**
 * Runs Turborepo with its telemetry off, and returns its exit status. The environment variable is set here
 * because `NAME=value command` in a package.json script does not work on Windows.
 */
export function turbo(args: string[]): number {
  const { status } = spawnSync(process.execPath, [join(root, "node_modules/turbo/bin/turbo"), ...args], {
    cwd: root,
    stdio: "inherit",
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1" },
  });
  return status ?? 1;
}

// When this file is run as a script, its arguments are passed to Turborepo.
if (process.argv[1] === import.meta.filename) process.exitCode = turbo(process.argv.slice(2));
