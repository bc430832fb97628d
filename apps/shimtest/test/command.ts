// Helpers for tests that run the shimtest command.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, startNode, temporaryFolder } from "@shimmy/tooling/testing";

export const SHIMMY = { command: process.execPath, args: [join(root, "apps/shimmy/dist/shimmy.js")] };
export const ALWAYS_CORRECT = {
  command: process.execPath,
  args: [join(root, "apps/shimtest/test/always-correct-shim.mjs")],
};

export const start = (args, options) =>
  startNode([join(root, "apps/shimtest/dist/main.js"), ...args], options);
export const shimtest = (...args) => start(args).ended;

/** Writes each profile to `<name>.json` in a temporary folder, and returns the folder. */
export function profileFolder(profiles) {
  const folder = temporaryFolder();
  for (const [name, profile] of Object.entries(profiles)) {
    writeFileSync(join(folder, `${name}.json`), Buffer.isBuffer(profile) ? profile : JSON.stringify(profile));
  }
  return folder;
}
