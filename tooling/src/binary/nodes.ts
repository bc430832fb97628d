// Finds or downloads the Node executable for each target. A target is a platform that shimmy's binary is
// built for.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readManifest, root } from "../workspace.ts";
import { downloadPackage } from "./download.ts";
import { pinnedIntegrity } from "./pins.ts";
import { executableName, NODE_PACKAGES, type Target } from "./targets.ts";

const CACHE_FOLDER = join(root, "node_modules/.cache/nodes");

/** The version of Node in the target's binary, as listed in tooling/package.json. */
export function nodeVersion(target: Target): string {
  return readManifest("tooling").optionalDependencies?.[NODE_PACKAGES[target]] as string;
}

/** Whether the lockfile or pins.ts has the hash of this version of Node for the target's platform. */
export function isPinned(target: Target, version: string): boolean {
  return pinnedIntegrity(`${NODE_PACKAGES[target]}@${version}`) !== undefined;
}

/**
 * Returns the folder of the npm package that holds this version of Node for the target. pnpm installs only
 * one version, and only for this machine's platform. Any other package is downloaded and cached.
 */
export function nodePackageFolder(target: Target, version = nodeVersion(target)): string {
  const name = NODE_PACKAGES[target];
  const installed = join(root, "tooling/node_modules", name);
  if (version === nodeVersion(target) && existsSync(installed)) return installed;
  const spec = `${name}@${version}`;
  const integrity = pinnedIntegrity(spec);
  // The folder's name depends on the pinned hash, so changing the hash forces a new, verified download.
  const key = createHash("sha256").update(`${integrity}`).digest("hex").slice(0, 16);
  const cached = join(CACHE_FOLDER, `${spec}-${key}`);
  if (!existsSync(cached)) downloadPackage(spec, integrity, cached);
  return cached;
}

export function nodePath(target: Target, version?: string): string {
  return join(nodePackageFolder(target, version), "bin", executableName("node", target));
}

/** Node's npm package for Windows has no licence file, so the file from the Linux package is used. */
export function nodeLicencePath(target: Target): string {
  return join(nodePackageFolder(target === "win-x64" ? "linux-x64" : target), "LICENSE");
}
