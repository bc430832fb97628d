// Creates pipes for a worker's stdio on Linux. Node has no API for this, so each pipe is made from a FIFO (a
// named pipe). shimmy keeps a descriptor for the FIFO and deletes its file at once. Opening
// /proc/self/fd/<descriptor> then gives the pipe's read end or write end.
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

/** Opens a FIFO without becoming its reader or writer. Node has no constant for this Linux flag. */
const O_PATH = 0o10000000;
/** The default capacity of a pipe on Linux. */
const PIPE_BYTES = 64 * 1024;
/**
 * These are tried if the temporary directory is not writable, as in a container with a read-only file system.
 */
const FALLBACK_DIRECTORIES = ["/dev/shm", "/tmp", "/var/tmp"];

/** Descriptors of deleted FIFOs that have no reader or writer. Each FIFO can be opened as a new pipe. */
const spareFifos: number[] = [];
/** The problems that have been logged, so that a lasting problem is not logged again for every process. */
const reportedProblems = new Set<"directory" | "pipes">();

/** Keeps a FIFO for reuse. Its pipe must have no reader or writer left. */
export function recycleFifo(fifo: number): void {
  spareFifos.push(fifo);
}

/**
 * Opens `count` pipes. Returns an empty list on systems other than Linux, or if the pipes cannot be created.
 * After a failure, the next call tries again.
 */
export function openPipes(count: number, warn: (message: string) => void): Pipe[] {
  if (process.platform !== "linux") return [];
  const opened: number[] = [];
  const open = (fifo: number, flags: number) => {
    opened.push(openSync(`/proc/self/fd/${fifo}`, flags | constants.O_NONBLOCK));
    return opened.at(-1) as number;
  };
  try {
    if (spareFifos.length < count) makeSpareFifos(count, warn);
    // The read end is opened first, because a non-blocking open for writing fails if there is no reader.
    const pipes = spareFifos
      .slice(0, count)
      .map((fifo) => ({ fifo, read: open(fifo, constants.O_RDONLY), write: open(fifo, constants.O_WRONLY) }));
    spareFifos.splice(0, count);
    reportedProblems.delete("pipes");
    return pipes;
  } catch (error) {
    for (const fd of opened) closeSync(fd);
    const effect =
      "so new workers use sockets for stdio instead, and cannot open /dev/stdin, /dev/stdout or /dev/stderr";
    if (!reportedProblems.has("pipes")) warn(`pipes cannot be created (${reasonFor(error)}), ${effect}`);
    reportedProblems.add("pipes");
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

/** Fills `spareFifos` up to `total` entries, using the first directory in which FIFOs can be created. */
function makeSpareFifos(total: number, warn: (message: string) => void): void {
  let firstError: unknown;
  for (const directory of new Set([tmpdir(), ...FALLBACK_DIRECTORIES])) {
    try {
      makeFifosIn(directory, total - spareFifos.length);
    } catch (error) {
      firstError ??= error;
      continue;
    }
    if (firstError && !reportedProblems.has("directory")) {
      warn(`pipes cannot be created in ${tmpdir()} (${reasonFor(firstError)}), so ${directory} is used`);
      reportedProblems.add("directory");
    }
    return;
  }
  throw firstError;
}

function makeFifosIn(directory: string, count: number): void {
  const folder = mkdtempSync(join(directory, "shimmy-pipes-"));
  const paths = Array.from({ length: count }, (_, index) => join(folder, String(index)));
  try {
    // Mode 666 lets a function that runs as another user reopen its pipes, for example as /dev/stdout. Other
    // users cannot open the FIFOs by name, because only shimmy's user may enter `folder`.
    execFileSync("mkfifo", ["-m", "666", ...paths], {
      stdio: "ignore",
      env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
    });
    for (const path of paths) spareFifos.push(openSync(path, O_PATH));
  } finally {
    // The files are removed one by one, because a recursive removal needs a file descriptor, and shimmy may
    // have no descriptors left.
    for (const path of paths) rmSync(path, { force: true });
    rmdirSync(folder);
  }
}

function reasonFor(error: unknown): string {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  return code ? `${syscall} ${code}` : message;
}
