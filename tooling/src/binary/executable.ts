import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeCodeCache } from "./code-cache.ts";
import { buildElf } from "./elf.ts";
import { trimIcuData } from "./icu.ts";
import { isPinned, nodeOf, versionOf } from "./nodes.ts";
import { HOST, isTarget, type Target } from "./targets.ts";

const RESOURCE = "NODE_SEA_BLOB";
/** Node looks for an application only if the digit after this text is 1. */
const FUSE = "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2";

/** Writes a Node single executable that runs the parts of the bundle, which are in a folder. */
export async function writeExecutable(parts: string, target: Target, file: string): Promise<void> {
  const blob = await blobOf(parts, target);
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

async function blobOf(parts: string, target: Target): Promise<Buffer> {
  const cwd = mkdtempSync(join(tmpdir(), "shimmy-binary-"));
  const node = blobWriter(versionOf(target));
  const config = {
    main: "launcher.cjs",
    assets: Object.fromEntries([...readdirSync(parts), "code-cache"].map((name) => [name, name])),
    output: "blob",
    disableExperimentalSEAWarning: true,
    // NODE_OPTIONS is the function's.
    execArgvExtension: "none",
    // Or any process that may signal shimmy could open a debugger in it.
    execArgv: ["--disable-sigusr1"],
  };
  try {
    cpSync(parts, cwd, { recursive: true });
    cpSync(join(import.meta.dirname, config.main), join(cwd, config.main));
    writeFileSync(
      join(cwd, "main"),
      `(function (require, sourceOfPart) {${readFileSync(join(parts, "main"))}})`,
    );
    writeFileSync(join(cwd, "code-cache"), "");
    // A cache is only for the system and processor that made it.
    if (target === HOST) await writeCodeCache(node, cwd);
    writeFileSync(join(cwd, "config.json"), JSON.stringify(config));
    execFileSync(node, ["--experimental-sea-config", "config.json"], { cwd, stdio: "pipe" });
    return readFileSync(join(cwd, config.output));
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** The format may change with any release, so the writer should be of the version that reads it. */
function blobWriter(version: string): string {
  if (isTarget(HOST) && isPinned(HOST, version)) return nodeOf(HOST, version);
  console.warn(
    `Node ${version} is not pinned for this machine, so ${process.version} prepares the application`,
  );
  return process.execPath;
}
