import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildElf } from "./elf.ts";
import { trimIcuData } from "./icu.ts";
import { nodeOf, versionOf } from "./nodes.ts";
import { HOST, isTarget, type Target } from "./targets.ts";

const RESOURCE = "NODE_SEA_BLOB";
/** Node looks for an application only if the digit after this text is 1. */
const FUSE = "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2";

/** Writes a Node single executable that runs the script. */
export async function writeExecutable(script: string, target: Target, file: string): Promise<void> {
  const blob = blobOf(script, versionOf(target));
  const node = readFileSync(nodeOf(target));
  const zeros = trimIcuData(node);
  // A new file, since one that is running cannot be written.
  rmSync(file, { force: true });
  if (target.startsWith("linux")) {
    const fuse = node.indexOf(`${FUSE}:0`);
    if (fuse < 0) throw new Error("this Node cannot hold an application");
    node.write(`${FUSE}:1`, fuse);
    writeFileSync(file, buildElf(node, zeros, RESOURCE, blob), { mode: 0o755 });
    return;
  }

  writeFileSync(file, node, { mode: 0o755 });
  const { inject } = createRequire(import.meta.url)("postject");
  await inject(file, RESOURCE, blob, { sentinelFuse: FUSE, machoSegmentName: "NODE_SEA" });
  if (!target.startsWith("darwin")) return;
  if (process.platform === "darwin") execFileSync("codesign", ["--force", "--sign", "-", file]);
  else console.warn(`${target}: macOS runs it only after: codesign --force --sign - shimmy-${target}`);
}

function blobOf(script: string, version: string): Buffer {
  const cwd = mkdtempSync(join(tmpdir(), "shimmy-binary-"));
  const config = {
    main: "shimmy.js",
    output: "blob",
    disableExperimentalSEAWarning: true,
    // NODE_OPTIONS is the function's.
    execArgvExtension: "none",
    // Or any process that may signal shimmy could open a debugger in it.
    execArgv: ["--disable-sigusr1"],
  };
  try {
    writeFileSync(join(cwd, config.main), readFileSync(script));
    writeFileSync(join(cwd, "config.json"), JSON.stringify(config));
    execFileSync(blobWriter(version), ["--experimental-sea-config", "config.json"], { cwd, stdio: "pipe" });
    return readFileSync(join(cwd, config.output));
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** The format may change with any release, so the writer should be of the version that reads it. */
function blobWriter(version: string): string {
  try {
    if (isTarget(HOST)) return nodeOf(HOST, version);
  } catch {}
  console.warn(
    `Node ${version} cannot be had for this machine, so ${process.version} prepares the application`,
  );
  return process.execPath;
}
