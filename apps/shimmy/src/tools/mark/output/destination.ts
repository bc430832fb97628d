import { randomUUID } from "node:crypto";
import { fstatSync, type Stats } from "node:fs";
import { lstat, open, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join, parse } from "node:path";
import { escapeControlCharacters } from "../../../logging/formats.ts";
import { UsageError } from "../../../usage-error.ts";

const STDOUT_FD = 1;

/**
 * Where `shimmy mark` writes its output. A file is written under a temporary name and renamed at the end, so
 * that an interrupted run leaves any earlier output intact.
 */
export interface Destination {
  /** True for a regular file, even if stdout is redirected to that file. False for a terminal or a pipe. */
  readonly isFile: boolean;
  /** True if `commit` would overwrite a file that is not empty. */
  readonly replacesContent: boolean;
  write(content: string | Uint8Array): Promise<void>;
  /** Renames the temporary file to the output path. Does nothing for stdout. */
  commit(): Promise<void>;
  /** Gives the temporary file a new name such as marks.partial.csv, with `extension`, and returns its path. */
  commitAsPartial(extension: string): Promise<string>;
  /** Removes the temporary file, if `commit` has not renamed it. Does nothing for stdout. */
  discard(): Promise<void>;
}

/**
 * Opens the output file at `path`, or stdout if `path` is undefined. Throws a `UsageError` if the output
 * cannot be written, or if the output is the input file or a link to the input file.
 */
export async function openDestination(
  path: string | undefined,
  inputStats: Stats,
  flag = "-o",
): Promise<Destination> {
  const existing = path === undefined ? fstatSync(STDOUT_FD) : await stat(path).catch(() => undefined);
  if (existing?.isFile() && existing.ino === inputStats.ino && existing.dev === inputStats.dev)
    throw new UsageError(
      `the output is the input file, which is never overwritten; give ${flag} another name`,
    );
  if (path === undefined) return stdoutDestination(existing?.isFile() ?? false);
  try {
    if (existing && !existing.isFile()) throw new Error("it is not a regular file");
    // `realpath` makes the final rename replace a symbolic link's target, and not the link itself.
    const isLink = existing !== undefined && (await lstat(path)).isSymbolicLink();
    return await fileDestination(isLink ? await realpath(path) : path, existing);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason =
      { ENOENT: "its folder does not exist", EACCES: "permission is denied" }[code ?? ""] ?? message;
    throw new UsageError(`${JSON.stringify(path)} cannot be written: ${reason}`, { cause });
  }
}

async function fileDestination(path: string, existing: Stats | undefined): Promise<Destination> {
  const temporaryPath = join(dirname(path), `.shimmy-${randomUUID()}.tmp`);
  const file = await open(temporaryPath, "wx", existing?.mode);
  async function saveAs(target: string): Promise<string> {
    await file.sync();
    await file.close();
    await rename(temporaryPath, target);
    return target;
  }
  return {
    isFile: true,
    replacesContent: existing !== undefined && existing.size > 0,
    write: (content) => file.appendFile(content),
    commit: async () => void (await saveAs(path)),
    commitAsPartial: async (extension) => saveAs(await reservePartialName(path, extension)),
    async discard() {
      await file.close();
      await rm(temporaryPath, { force: true });
    },
  };
}

/** Creates an empty file with an unused name, so that no earlier partial file is replaced. */
async function reservePartialName(path: string, extension: string): Promise<string> {
  const { dir, name } = parse(path);
  for (let number = 1; ; number++) {
    const partialPath = join(dir, `${name}.partial${number === 1 ? "" : `-${number}`}${extension}`);
    try {
      await (await open(partialPath, "wx")).close();
      return partialPath;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
  }
}

function stdoutDestination(isFile: boolean): Destination {
  // The callback of `write` reports errors. This listener only stops the error event from crashing the
  // process.
  process.stdout.on("error", () => {});
  return {
    isFile,
    replacesContent: false,
    write(content) {
      const text = process.stdout.isTTY ? escapeForTerminal(content.toString()) : content;
      return new Promise((resolve, reject) => {
        process.stdout.write(text, (error) => (error ? reject(error) : resolve()));
      });
    },
    commit: async () => {},
    commitAsPartial: () => Promise.reject(new TypeError("stdout has no partial file")),
    discard: async () => {},
  };
}

/** Escapes control characters other than newline and tab, so that student text cannot control a terminal. */
const escapeForTerminal = (text: string) => text.split("\n").map(escapeControlCharacters).join("\n");
