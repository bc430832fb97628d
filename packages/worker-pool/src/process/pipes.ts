// Node cannot create a pipe, so on Linux one is made from a FIFO that is unlinked at once.
import { execFileSync } from "node:child_process";
import { closeSync, constants, mkdtempSync, openSync, readSync, rmdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** File descriptors: the FIFO itself, and its two ends. */
export interface Pipe {
  readonly fifo: number;
  readonly read: number;
  readonly write: number;
}

/** Opens a file without reading or writing it. Node has no name for this flag. */
const O_PATH = 0o10000000;
/** The default capacity of a pipe on Linux. */
const PIPE_BYTES = 64 * 1024;
/**
 * These are tried if the temporary directory is not writable, as in a container with a read-only file system.
 */
const FALLBACK_DIRECTORIES = ["/dev/shm", "/tmp", "/var/tmp"];

/** Handles to unlinked FIFOs that nobody has open. Each can be opened again as a new pipe. */
const spareFifos: number[] = [];
/** The problems that have been logged, so that a lasting problem is not logged again for every process. */
const reported = new Set<"directory" | "pipes">();

/** Keeps a FIFO for reuse. Its pipe must have no reader or writer left. */
export function recycle(fifo: number): void {
  spareFifos.push(fifo);
}

/** Returns an empty list if the pipes cannot be created. The next call tries again. */
export function openPipes(count: number, warn: (message: string) => void): Pipe[] {
  if (process.platform !== "linux") return [];
  const opened: number[] = [];
  const open = (fifo: number, flags: number) => {
    opened.push(openSync(`/proc/self/fd/${fifo}`, flags | constants.O_NONBLOCK));
    return opened.at(-1) as number;
  };
  try {
    if (spareFifos.length < count) makeSpareFifos(count, warn);
    const pipes = spareFifos
      .slice(0, count)
      .map((fifo) => ({ fifo, read: open(fifo, constants.O_RDONLY), write: open(fifo, constants.O_WRONLY) }));
    spareFifos.splice(0, count);
    reported.delete("pipes");
    return pipes;
  } catch (error) {
    for (const fd of opened) closeSync(fd);
    const effect = "so this worker gets sockets, and cannot open /dev/stdin, /dev/stdout or /dev/stderr";
    if (!reported.has("pipes")) warn(`pipes cannot be created (${reasonFor(error)}), ${effect}`);
    reported.add("pipes");
    return [];
  }
}

/** Empties a pipe, given its write end, and returns how many bytes it held. */
export function takeUnreadBytes(writeFd: number): number {
  let reader: number | undefined;
  try {
    reader = openSync(`/proc/self/fd/${writeFd}`, constants.O_RDONLY | constants.O_NONBLOCK);
    return readSync(reader, Buffer.allocUnsafe(PIPE_BYTES));
  } catch {
    return 0;
  } finally {
    if (reader !== undefined) closeSync(reader);
  }
}

function makeSpareFifos(total: number, warn: (message: string) => void): void {
  let firstError: unknown;
  for (const directory of new Set([tmpdir(), ...FALLBACK_DIRECTORIES])) {
    try {
      makeFifosIn(directory, total - spareFifos.length);
    } catch (error) {
      firstError ??= error;
      continue;
    }
    if (firstError && !reported.has("directory")) {
      warn(`pipes cannot be created in ${tmpdir()} (${reasonFor(firstError)}), so ${directory} is used`);
      reported.add("directory");
    }
    return;
  }
  throw firstError;
}

function makeFifosIn(directory: string, count: number): void {
  const folder = mkdtempSync(join(directory, "shimmy-pipes-"));
  const paths = Array.from({ length: count }, (_, index) => join(folder, String(index)));
  try {
    // The mode lets a function that runs as another user reopen its pipes. The private folder keeps others out.
    execFileSync("mkfifo", ["-m", "666", ...paths], {
      stdio: "ignore",
      env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
    });
    for (const path of paths) spareFifos.push(openSync(path, O_PATH));
  } finally {
    // The files are removed one by one, because a recursive removal needs a descriptor and none may be left.
    for (const path of paths) rmSync(path, { force: true });
    rmdirSync(folder);
  }
}

function reasonFor(error: unknown): string {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  return code ? `${syscall} ${code}` : message;
}
