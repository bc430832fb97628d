import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isPinned, nodePath, nodeVersion } from "./nodes.ts";
import { HOST, isTarget, type Target } from "./targets.ts";

// Node's documentation for single executable applications (SEA) prescribes these three names.
const RESOURCE = "NODE_SEA_BLOB";
const INJECT_OPTIONS = {
  sentinelFuse: "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2",
  machoSegmentName: "NODE_SEA",
};

/**
 * Writes shimmy's binary for a target platform. It is a copy of Node, into which the script at the path
 * `bundle` is injected as a blob.
 */
export async function writeExecutable(bundle: string, target: Target, file: string): Promise<void> {
  const blob = createBlob(bundle, target);
  // The old file is removed first, because a running executable cannot be overwritten.
  rmSync(file, { force: true });
  copyFileSync(nodePath(target), file);
  chmodSync(file, 0o755);
  if (target.startsWith("linux")) stripSymbols(file, target);
  const { inject } = createRequire(import.meta.url)("postject");
  await inject(file, RESOURCE, blob, INJECT_OPTIONS);
  if (!target.startsWith("darwin")) return;
  // Injection invalidates Node's signature, so macOS needs a new one. `--sign -` signs without a certificate.
  if (process.platform === "darwin") execFileSync("codesign", ["--force", "--sign", "-", file]);
  else console.warn(`${target}: macOS will run it only after: codesign --force --sign - shimmy-${target}`);
}

/** Removes Node's symbols. That only makes the file smaller, so the build continues if it cannot be done. */
function stripSymbols(file: string, target: Target): void {
  const crossStrip = target === "linux-arm64" ? "aarch64-linux-gnu-strip" : "x86_64-linux-gnu-strip";
  const isStripped = [crossStrip, "strip", "llvm-strip"].some(
    (strip) => spawnSync(strip, [file]).status === 0,
  );
  if (!isStripped) console.warn(`${target}: no suitable strip was found, so the binary keeps Node's symbols`);
}

/** Packages the bundle in the format that Node loads from its own executable. */
function createBlob(bundle: string, target: Target): Buffer {
  const cwd = mkdtempSync(join(tmpdir(), "shimmy-binary-"));
  const config = {
    main: "shimmy.js",
    output: "blob",
    disableExperimentalSEAWarning: true,
    // A code cache works only on the operating system and architecture that made it.
    useCodeCache: target === HOST,
    // The binary ignores NODE_OPTIONS, because that variable is meant for the evaluation function.
    execArgvExtension: "none",
    // SIGUSR1 starts Node's debugger, so any process that can signal shimmy could otherwise take control of
    // it.
    execArgv: ["--disable-sigusr1"],
  };
  try {
    copyFileSync(bundle, join(cwd, config.main));
    writeFileSync(join(cwd, "config.json"), JSON.stringify(config));
    const node = findNodeForBlob(nodeVersion(target));
    execFileSync(node, ["--experimental-sea-config", "config.json"], { cwd, stdio: "pipe" });
    return readFileSync(join(cwd, config.output));
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/**
 * Returns the path of the Node executable that should create the blob. The blob's format may change with any
 * release, so the same version of Node should create it and read it.
 */
function findNodeForBlob(version: string): string {
  if (isTarget(HOST) && isPinned(HOST, version)) return nodePath(HOST, version);
  console.warn(
    `No build of Node ${version} is pinned for ${HOST}, so Node ${process.version} creates the blob, which the binary may be unable to read`,
  );
  return process.execPath;
}
