// In shimmy's binary, `process.execPath` is shimmy and not Node, so a handler could not use it to run a
// student's program. The binary is Node with shimmy's script added, and with one byte, the "fuse", set to make
// Node run that script. A copy in which that byte is cleared behaves exactly like Node.
import { execFileSync } from "node:child_process";
import {
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  writeSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** The text is put together at run time, because the build refuses a binary that contains it twice. */
const FUSE = ["NODE_SEA_FUSE", "fce680ab2cc467b6e072b8b5df1996b2:"].join("_");

/** In the binary, makes `process.execPath` name a plain Node. The copy is made when it is first asked for. */
export function pointExecPathAtNode(): void {
  if (!process.getBuiltinModule("node:sea").isSea()) return;
  const binary = process.execPath;
  // `child_process.fork` passes these on, and they are meant for shimmy.
  process.execArgv = [];
  // `child_process.fork` reads this property too.
  defineLazily(process, "execPath", () => {
    try {
      return findOrCopyNode(binary);
    } catch (error) {
      // If this threw, the handler might catch the error and take it for a fault in the student's program.
      console.error(`process.execPath needs a copy of Node in ${tmpdir()}: ${(error as Error).message}`);
      process.exit(1);
    }
  });
  defineLazily(process.argv, 0, () => {
    try {
      return findOrCopyNode(binary);
    } catch {
      // Most code that reads this argument only skips over it.
      return binary;
    }
  });
}

/** `find` runs on every read, because something may have emptied the temporary directory in the meantime. */
function defineLazily(owner: object, key: PropertyKey, find: () => string): void {
  const set = (value: unknown) => Object.defineProperty(owner, key, { value, writable: true });
  Object.defineProperty(owner, key, { get: find, set, configurable: true, enumerable: true });
}

function findOrCopyNode(binary: string): string {
  const user = process.getuid?.();
  const folder = join(tmpdir(), `shimmy-node-${process.version}-${process.arch}-${user ?? "user"}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const status = lstatSync(folder);
  // Another user could have created the folder first, and put any program in it.
  if (user !== undefined && (status.uid !== user || !status.isDirectory() || status.mode & 0o022))
    throw new Error(`${folder} is not private to this user`);
  const name = process.platform === "win32" ? "node.exe" : "node";
  const node = join(folder, name);
  if (existsSync(node)) return node;

  // Several workers may be doing this at once, so the copy gets its name only when it is complete.
  const unfinished = join(folder, `${crypto.randomUUID()}-${name}`);
  try {
    writeCopyWithoutFuse(binary, unfinished);
    if (!existsSync(node)) renameSync(unfinished, node);
  } finally {
    rmSync(unfinished, { force: true });
  }
  return node;
}

function writeCopyWithoutFuse(binary: string, copy: string): void {
  copyFileSync(binary, copy, constants.COPYFILE_FICLONE);
  chmodSync(copy, 0o700);
  const fd = openSync(copy, "r+");
  try {
    writeSync(fd, "0", findText(fd, `${FUSE}1`) + FUSE.length);
  } finally {
    closeSync(fd);
  }
  // macOS does not run a program that has changed since it was signed.
  if (process.platform === "darwin") execFileSync("/usr/bin/codesign", ["--force", "--sign", "-", copy]);
  // This fails if the file system does not allow programs to run.
  execFileSync(copy, ["--version"], { stdio: "ignore" });
}

/** Reads the file in pieces, because all of it at once could exceed the worker's memory limit. */
function findText(fd: number, text: string): number {
  const piece = Buffer.alloc(2 ** 20);
  for (let position = 0; ; position += piece.length - text.length) {
    const length = readSync(fd, piece, { position });
    const index = piece.subarray(0, length).indexOf(text);
    if (index >= 0) return position + index;
    if (length < piece.length) throw new Error("the binary has an unknown format");
  }
}
