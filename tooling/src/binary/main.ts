// `pnpm binary [all | target...]` builds shimmy's binaries in apps/shimmy/dist/bin, and writes their
// checksums. A target is a platform such as linux-x64. The default target is this machine's platform.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { turbo } from "../turbo.ts";
import { root } from "../workspace.ts";
import { writeExecutable } from "./executable.ts";
import { nodePackageFolder } from "./nodes.ts";
import { executableName, HOST, isTarget, NODE_PACKAGES } from "./targets.ts";

const dist = join(root, "apps/shimmy/dist");
const folder = join(dist, "bin");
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
if (turbo(["run", "build", "--filter=shimmy"]) !== 0) process.exit(1);

mkdirSync(folder, { recursive: true });
for (const target of targets.filter(isTarget)) {
  const file = join(folder, executableName(`shimmy-${target}`, target));
  await writeExecutable(join(dist, "shimmy.js"), target, file);
  console.log(`${relative(root, file)}  ${(statSync(file).size / 1e6).toFixed(1)} MB`);
  // Each binary contains Node, so Node's licence is shipped too. Node's npm package for Windows has no
  // licence file, so the file from the Linux package is used.
  const licenceFolder = nodePackageFolder(target === "win-x64" ? "linux-x64" : target);
  writeFileSync(join(folder, "LICENSE.node"), readFileSync(join(licenceFolder, "LICENSE")));
}

const checksums = readdirSync(folder)
  .filter((name) => name.startsWith("shimmy-"))
  .map(
    (name) =>
      `${createHash("sha256")
        .update(readFileSync(join(folder, name)))
        .digest("hex")}  ${name}\n`,
  );
writeFileSync(join(folder, "SHA256SUMS"), checksums.join(""));
