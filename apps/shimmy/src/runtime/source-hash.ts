// Hashes a function's source files. The hash depends only on their contents and their relative paths.
// Files are read synchronously, which is several times quicker for many small ones, with pauses for other work.
import { createHash } from "node:crypto";
import { type Dirent, existsSync, opendirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";

/** These limits keep a huge folder from slowing a worker's start. */
const MAX_ENTRIES = 20_000;
const MAX_ENTRIES_PER_SUBFOLDER = 2000;
const MAX_FILES = 1000;
const MAX_BYTES = 16 * 2 ** 20;
const HASH_LENGTH = 12;

const SOURCE_FILE = /\.(py|[cm]?[jt]s|p[lm]|rb|r|jl|wls?|m|lean|sh|php|lua|jar)$/i;
const PACKAGE_FOLDERS = ["node_modules", "site-packages", "dist-packages", "__pycache__"];
/** A virtual environment and a conda environment can have any name, but hold one of these. */
const ENVIRONMENT_MARKERS = ["pyvenv.cfg", "conda-meta"];

/** Whether a file's name shows that it holds code, in any of the languages that functions are written in. */
export const isCodeFile = (path: string) => SOURCE_FILE.test(path);

/** The absolute paths of a function's code. */
export interface Sources {
  readonly files: readonly string[];
  /** Every source file under this folder counts too. */
  readonly folder?: string;
}

export interface SourceHash {
  /** Undefined if there is no source file. */
  readonly hash: string | undefined;
  /** False if the limits left something out. */
  readonly isComplete: boolean;
}

/** Never rejects. A file that cannot be read is left out, because the function cannot load it either. */
export async function hashSources({ files, folder }: Sources): Promise<SourceHash> {
  const found = folder === undefined ? { files: [], isComplete: true } : await findSourceFiles(folder);
  const namesByPath = new Map([
    ...files.map((path) => [path, basename(path)] as const),
    ...found.files.map((name) => [join(folder ?? "", name), name] as const),
  ]);
  const hash = createHash("sha256");
  let isComplete = found.isComplete && namesByPath.size <= MAX_FILES;
  let bytesLeft = MAX_BYTES;
  let isEmpty = true;
  for (const [path, name] of [...namesByPath].slice(0, MAX_FILES)) {
    await nextTurn();
    const stats = attempt(() => statSync(path));
    // Reading a FIFO would wait for ever.
    if (!stats?.isFile()) continue;
    const fits = stats.size <= bytesLeft;
    const content = (fits && attempt(() => readFileSync(path))) || "";
    hash.update(`${name}\0${stats.size}\0`).update(content);
    bytesLeft -= content.length;
    isComplete &&= fits;
    isEmpty = false;
  }
  return { hash: isEmpty ? undefined : hash.digest("hex").slice(0, HASH_LENGTH), isComplete };
}

/** Returns relative paths. The search is breadth first, so the limits leave out the deepest files. */
async function findSourceFiles(root: string): Promise<{ files: string[]; isComplete: boolean }> {
  const files: string[] = [];
  const folders = [""];
  let entriesLeft = MAX_ENTRIES;
  let isComplete = true;
  for (const folder of folders) {
    if (entriesLeft <= 0 || files.length > MAX_FILES) return { files, isComplete: false };
    const limit = folder ? MAX_ENTRIES_PER_SUBFOLDER : MAX_ENTRIES;
    await nextTurn();
    const entries = listFolder(join(root, folder), limit);
    isComplete &&= entries !== undefined;
    // Opening a folder takes as long as reading many entries.
    entriesLeft -= (entries?.length ?? limit) + 20;
    for (const entry of entries ?? []) {
      const name = folder + entry.name;
      if (entry.name.startsWith(".")) continue;
      if (!entry.isDirectory() && isCodeFile(name)) files.push(name);
      else if (isOwnFolder(entry, join(root, name))) folders.push(`${name}/`);
    }
  }
  return { files, isComplete };
}

function isOwnFolder(entry: Dirent, path: string): boolean {
  const target = entry.isSymbolicLink() ? attempt(() => statSync(path)) : entry;
  if (!target?.isDirectory() || PACKAGE_FOLDERS.includes(entry.name)) return false;
  return !ENVIRONMENT_MARKERS.some((marker) => existsSync(join(path, marker)));
}

/** Returns undefined if there are more than `limit` entries, because their order on disk is arbitrary. */
function listFolder(path: string, limit: number): Dirent[] | undefined {
  const folder = attempt(() => opendirSync(path, { bufferSize: 512 }));
  const entries: Dirent[] = [];
  while (entries.length <= limit) {
    const entry = attempt(() => folder?.readSync());
    if (!entry) break;
    entries.push(entry);
  }
  folder?.closeSync();
  return entries.length > limit ? undefined : entries.sort((a, b) => (a.name < b.name ? -1 : 1));
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
