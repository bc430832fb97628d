// Helpers for tests that run the shimtest command. A profile tells shimtest how to start a program to test.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, startNode, temporaryFolder } from "@shimmy/tooling/testing";

export const SHIMMY_PROFILE = { command: process.execPath, args: [join(root, "apps/shimmy/dist/shimmy.js")] };
export const MARKS_EVERYTHING_CORRECT_PROFILE = {
  command: process.execPath,
  args: [join(root, "apps/shimtest/test/always-correct-shim.mjs")],
};

/** Starts shimtest, and returns the running process. */
export const startShimtest = (args, options) =>
  startNode([join(root, "apps/shimtest/dist/main.js"), ...args], options);
/** Runs shimtest until it exits, and resolves to its `status`, `stdout` and `stderr`. */
export const runShimtest = (...args) => startShimtest(args).ended;

/**
 * Writes each profile to `<name>.json` in a temporary folder, and returns the folder. A Buffer is written as
 * is.
 */
export function writeProfiles(profiles) {
  const folder = temporaryFolder();
  for (const [name, profile] of Object.entries(profiles)) {
    writeFileSync(join(folder, `${name}.json`), Buffer.isBuffer(profile) ? profile : JSON.stringify(profile));
  }
  return folder;
}
