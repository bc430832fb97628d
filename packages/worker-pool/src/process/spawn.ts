// Node gives a child sockets for its stdio, and Linux refuses to open /dev/stdin, /dev/stdout or /dev/stderr
// on a socket. Functions do open them (`echo … >/dev/stderr`), so on Linux they get real pipes.
import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { closeSync, constants, openSync, readSync } from "node:fs";
import { Socket } from "node:net";
import type { Readable } from "node:stream";
import { openPipes, type Pipe, recycle } from "./pipes.ts";

export interface Spawned {
  readonly child: ChildProcess;
  /** Absent unless the child takes input. */
  readonly stdin: Socket | undefined;
  readonly stdout: Readable;
  readonly stderr: Readable;
  /** Empties the input pipe, which must still be open, and returns how many bytes it held. Absent for sockets. */
  readonly takeUnreadInput?: () => number;
}

const PIPE_BYTES = 64 * 1024;

/** Spawns a child with pipes for its stdio, or with sockets if no pipes can be made. */
export function spawnPiped(
  command: string,
  args: string[],
  options: SpawnOptions,
  takesInput: boolean,
  warn: (message: string) => void,
): Spawned {
  const [output, errorOutput, input] = openPipes(takesInput ? 3 : 2, warn);
  if (!output || !errorOutput) {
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
  const [stdout, stderr] = [readFrom(output), readFrom(errorOutput)];
  try {
    const child = spawn(command, args, {
      ...options,
      stdio: [input?.read ?? "ignore", output.write, errorOutput.write],
    });
    return { child, stdin, stdout, stderr, takeUnreadInput: input && (() => takeUnread(input)) };
  } catch (error) {
    for (const stream of [stdin, stdout, stderr]) stream?.destroy();
    throw error;
  } finally {
    for (const fd of [output.write, errorOutput.write, ...(input ? [input.read, input.fifo] : [])])
      closeSync(fd);
  }
}

function readFrom({ fifo, read }: Pipe): Readable {
  const stream = new Socket({ fd: read, writable: false });
  // Only a pipe that was read to its end has no writer left, and is safe to give to another process.
  return stream.once("close", () => (stream.readableEnded ? recycle(fifo) : closeSync(fifo)));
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
