import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { NOTICES_FILE } from "../bundle/notices.ts";
import { turbo } from "../turbo.ts";
import { root } from "../workspace.ts";
import { writeExecutable } from "./executable.ts";
import { nodeLicencePath } from "./nodes.ts";
import { executableName, HOST, isTarget, NODE_PACKAGES, type Target } from "./targets.ts";

export const DIST = join(root, "apps/shimmy/dist");
const FOLDER = join(DIST, "bin");

export function binaryPath(target: Target): string {
  return join(FOLDER, executableName(`shimmy-${target}`, target));
}

/** Returns the targets that the command line names, or this machine's platform. Exits if one is unknown. */
export function targetsFromArguments(): Target[] {
  const supportedTargets = Object.keys(NODE_PACKAGES);
  const requestedTargets = process.argv
    .slice(2)
    .filter((argument) => argument !== "--")
    .flatMap((name) => (name === "all" ? supportedTargets : [name]));
  const targets = requestedTargets.length > 0 ? requestedTargets : [HOST];
  const unknownTarget = targets.find((name) => !isTarget(name));
  if (unknownTarget !== undefined) {
    console.error(
      `unknown target ${JSON.stringify(unknownTarget)}; expected all, or any of ${supportedTargets.join(", ")}`,
    );
    process.exit(2);
  }
  return targets.filter(isTarget);
}

export function printFileSize(file: string): void {
  console.log(`${relative(root, file)}  ${(statSync(file).size / 1e6).toFixed(1)} MB`);
}

/** Builds the bundle and the targets' binaries, and writes their notices and checksums beside them. */
export async function buildBinaries(targets: Target[]): Promise<void> {
  if (turbo(["run", "build", "--filter=shimmy"]) !== 0) process.exit(1);

  mkdirSync(FOLDER, { recursive: true });
  for (const target of targets) {
    await writeExecutable(join(DIST, "shimmy.js"), target, binaryPath(target));
    printFileSize(binaryPath(target));
    // Each binary contains Node, so Node's licence is shipped too.
    writeFileSync(join(FOLDER, "LICENSE.node"), readFileSync(nodeLicencePath(target)));
  }
  copyFileSync(join(DIST, NOTICES_FILE), join(FOLDER, NOTICES_FILE));

  const checksums = readdirSync(FOLDER)
    .filter((name) => name.startsWith("shimmy-"))
    .map(
      (name) =>
        `${createHash("sha256")
          .update(readFileSync(join(FOLDER, name)))
          .digest("hex")}  ${name}\n`,
    );
  writeFileSync(join(FOLDER, "SHA256SUMS"), checksums.join(""));
}
