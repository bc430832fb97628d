import { execFileSync, execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { manifestOf, root } from "../workspace.ts";
import { executableName, NODE_PACKAGES, type Target } from "./targets.ts";

const CACHE = join(root, "node_modules/.cache/nodes");

export function versionOf(target: Target): string {
  return manifestOf("tooling").optionalDependencies?.[NODE_PACKAGES[target]] as string;
}

/** The folder of a target's Node package. pnpm installs only this machine's, so others are downloaded. */
export function packageOf(target: Target, version = versionOf(target)): string {
  const name = NODE_PACKAGES[target];
  const installed = join(root, "tooling/node_modules", name);
  if (version === versionOf(target) && existsSync(installed)) return installed;
  const cached = join(CACHE, `${name}@${version}`);
  if (!existsSync(cached)) download(`${name}@${version}`, cached);
  return cached;
}

export function nodeOf(target: Target, version?: string): string {
  return join(packageOf(target, version), "bin", executableName("node", target));
}

function download(spec: string, destination: string): void {
  mkdirSync(CACHE, { recursive: true });
  const cwd = mkdtempSync(join(CACHE, "download-"));
  try {
    // Through a shell, since npm is a script on Windows.
    const tarball = execSync(`npm pack --silent ${spec}`, { cwd, encoding: "utf8" }).trim();
    const hash = `sha512-${createHash("sha512")
      .update(readFileSync(join(cwd, tarball)))
      .digest("base64")}`;
    const locked = readFileSync(join(root, "pnpm-lock.yaml"), "utf8")
      .split(`\n  ${spec}:\n`)[1]
      ?.split("\n")[0];
    if (locked !== undefined && !locked.includes(hash))
      throw new Error(`${spec} is not what the lockfile names`);
    execFileSync("tar", ["-xzf", tarball], { cwd });
    renameSync(join(cwd, "package"), destination);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
