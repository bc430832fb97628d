// Lists a folder of submissions. Students choose what is in it, so links are never followed.
import { constants, type Dirent } from "node:fs";
import { open, readdir, realpath } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { UsageError } from "../../../usage-error.ts";
import { readChunk } from "../input/source.ts";
import { type Entry, MAX_ENTRIES, tooManyEntries } from "./entry.ts";
import { type DecodeName, isHidden } from "./file-names.ts";
import { PROBLEMS, type Problem } from "./problems.ts";

/** These flags keep a file that has just been replaced by a link or a pipe from being followed or awaited. */
const READ_FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

export async function listFolder(root: string, decodeName: DecodeName): Promise<Entry[]> {
  const entries: Entry[] = [];

  // Locations are bytes, because a name that is not valid UTF-8 cannot be opened as a string.
  async function addChildren(folder: Buffer, children: Dirent<Buffer>[], parentPath: readonly string[]) {
    if (entries.length + children.length > MAX_ENTRIES) throw tooManyEntries();
    for (const child of children) {
      const name = decodeName(child.name).normalize();
      if (isHidden(name)) continue;
      const path = [...parentPath, name];
      const location = Buffer.concat([folder, Buffer.from(sep), child.name]);
      if (!child.isDirectory()) {
        entries.push({ path, kind: "file", read: (maxBytes) => readFile(location, child, maxBytes) });
        continue;
      }
      const grandchildren = await childrenOf(location).catch(() => undefined);
      const kind = grandchildren ? "folder" : "unreadable-folder";
      entries.push({ path, kind, read: async () => PROBLEMS.unreadable });
      await addChildren(location, grandchildren ?? [], path);
    }
  }

  const location = Buffer.from(root);
  const children = await childrenOf(location).catch((cause: Error) => {
    throw new UsageError(`it cannot be read: ${cause.message}`, { cause });
  });
  await addChildren(location, children, []);
  return entries;
}

const childrenOf = (folder: Buffer) => readdir(folder, { withFileTypes: true, encoding: "buffer" });

async function readFile(
  location: Buffer,
  listed: Dirent<Buffer>,
  maxBytes: number,
): Promise<Buffer | Problem> {
  if (listed.isSymbolicLink()) return PROBLEMS.link;
  if (!listed.isFile()) return PROBLEMS.special;
  const file = await open(location, READ_FLAGS).catch(() => undefined);
  if (!file) return PROBLEMS.unreadable;
  try {
    const { size } = await file.stat();
    if (size > maxBytes) return PROBLEMS.tooLarge;
    const content = await readChunk(file, 0, size);
    return content.length === size ? content : PROBLEMS.unreadable;
  } catch {
    return PROBLEMS.unreadable;
  } finally {
    await file.close();
  }
}

/** Output in the folder could replace a submission, and the next run would mark it as a student's file. */
export async function rejectOutputsInside(root: string, outputs: readonly string[]): Promise<void> {
  for (const output of outputs) {
    const location = await realpath(output)
      .catch(async () => join(await realpath(dirname(output)), basename(output)))
      // A missing folder is reported when the output is opened.
      .catch(() => undefined);
    if (location === undefined) continue;
    const fromRoot = relative(await realpath(root), location);
    if (fromRoot.split(sep)[0] !== ".." && !isAbsolute(fromRoot))
      throw new UsageError(
        `${JSON.stringify(output)} would be among the submissions; write it outside their folder`,
      );
  }
}
