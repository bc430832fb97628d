// Node gives a child sockets for its stdio, and Linux refuses to open /dev/stdin, /dev/stdout or /dev/stderr
// on a socket. Functions do open them (`echo … >/dev/stderr`), so on Linux they get real pipes.
import { type ChildProcess, execFileSync, type SpawnOptions, spawn } from "node:child_process";
import { closeSync, constants, mkdtempSync, openSync, readSync, rmSync } from "node:fs";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";

export interface Spawned {
  readonly child: ChildProcess;
  /** Absent unless the child takes input. */
  readonly stdin: Socket | undefined;
  readonly stdout: Readable;
  readonly stderr: Readable;
  /** Empties the input pipe, which must still be open, and counts what was in it. Only a real pipe tells. */
  readonly takeUnreadInput?: () => number;
}

/** Opens a file without reading or writing it. Node has no name for this flag. */
const O_PATH = 0o10000000;

const PIPE_BYTES = 64 * 1024;

/** Handles to unlinked FIFOs that nobody has open. Each can be opened again as a new pipe. */
const spareFifos: number[] = [];
let canMakeFifos = process.platform === "linux";

export function spawnPiped(
  command: string,
  args: string[],
  options: SpawnOptions,
  takesInput: boolean,
): Spawned {
  const [output, errors, input] = openPipes(takesInput ? 3 : 2);
  if (!output || !errors) {
    const child = spawn(command, args, {
      ...options,
      stdio: [takesInput ? "pipe" : "ignore", "pipe", "pipe"],
    });
    if (!child.stdout || !child.stderr) {
      child.on("error", () => {});
      throw new Error("too many open files");
    }
    return {
      child,
      stdin: (child.stdin as Socket | null) ?? undefined,
      stdout: child.stdout,
      stderr: child.stderr,
    };
  }

  const stdin = input && new Socket({ fd: input.write, readable: false });
  const [stdout, stderr] = [readFrom(output), readFrom(errors)];
  try {
    const child = spawn(command, args, {
      ...options,
      stdio: [input?.read ?? "ignore", output.write, errors.write],
    });
    return { child, stdin, stdout, stderr, takeUnreadInput: input && (() => takeUnread(input)) };
  } catch (error) {
    for (const stream of [stdin, stdout, stderr]) stream?.destroy();
    throw error;
  } finally {
    for (const fd of [output.write, errors.write, ...(input ? [input.read, input.fifo] : [])]) closeSync(fd);
  }
}

interface Pipe {
  readonly fifo: number;
  readonly read: number;
  readonly write: number;
}

function readFrom({ fifo, read }: Pipe): Readable {
  const stream = new Socket({ fd: read, writable: false });
  // Only a pipe that was read to its end has no writer left, and is safe to give to another process.
  return stream.once("close", () => (stream.readableEnded ? spareFifos.push(fifo) : closeSync(fifo)));
}

function takeUnread({ write }: Pipe): number {
  let reader: number | undefined;
  try {
    reader = openSync(`/proc/self/fd/${write}`, constants.O_RDONLY | constants.O_NONBLOCK);
    return readSync(reader, Buffer.allocUnsafe(PIPE_BYTES));
  } catch {
    return 0;
  } finally {
    if (reader !== undefined) closeSync(reader);
  }
}

/** None where real pipes cannot be had. */
function openPipes(count: number): Pipe[] {
  if (!canMakeFifos) return [];
  const opened: number[] = [];
  const open = (fifo: number, flags: number) => {
    opened.push(openSync(`/proc/self/fd/${fifo}`, flags | constants.O_NONBLOCK));
    return opened.at(-1) as number;
  };
  try {
    if (spareFifos.length < count) makeFifos(count - spareFifos.length);
    const pipes = spareFifos
      .slice(0, count)
      .map((fifo) => ({ fifo, read: open(fifo, constants.O_RDONLY), write: open(fifo, constants.O_WRONLY) }));
    spareFifos.splice(0, count);
    return pipes;
  } catch {
    for (const fd of opened) closeSync(fd);
    canMakeFifos = false;
    return [];
  }
}

function makeFifos(count: number): void {
  const folder = mkdtempSync(join(tmpdir(), "shimmy-pipes-"));
  try {
    const paths = Array.from({ length: count }, (_, index) => join(folder, String(index)));
    // Open to all, for a function that runs as another user. Only it has a way to them.
    execFileSync("mkfifo", ["-m", "666", ...paths], {
      stdio: "ignore",
      env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
    });
    for (const path of paths) spareFifos.push(openSync(path, O_PATH));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
