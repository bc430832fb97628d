// Node uses sockets for a child's stdio, and Linux cannot open /dev/stdin, /dev/stdout or /dev/stderr if that
// stream is a socket. Some evaluation functions open these paths (`echo … >/dev/stderr`), so on Linux the
// child gets real pipes instead.
import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync } from "node:fs";
import { Socket } from "node:net";
import { PassThrough, type Readable } from "node:stream";
import type { ExitStatus } from "@shimmy/protocol/internal";
import type { Child } from "./child.ts";
import { openPipes, type Pipe, recycleFifo, takeUnreadBytes } from "./pipes.ts";
import { newWorkerId, WORKER_ID_VARIABLE } from "./process-tree.ts";
import { scratchVariable } from "./scratch-folder.ts";

/**
 * Where the child reads its input: nowhere, on stdin, or on file descriptor 3. In "descriptor" mode,
 * `Child.stdin` writes to descriptor 3, and `Child.stdout` reads the replies from descriptor 4. Whatever the
 * child prints on its real stdout then arrives on `Child.stderr`.
 */
export type InputMode = "none" | "stdin" | "descriptor";

type Streams = Pick<Child, "stdin" | "stdout" | "stderr" | "takeUnreadInput">;
type SpawnWithStdio = (stdio: SpawnOptions["stdio"]) => ChildProcess;

/** Spawns a child with pipes for its stdio, or with sockets if no pipes can be made. */
export async function spawnChild(
  command: string,
  args: readonly string[],
  options: SpawnOptions,
  inputMode: InputMode,
  warn: (message: string) => void,
): Promise<Child> {
  const workerId = newWorkerId();
  const env = { ...options.env, ...scratchVariable(), [WORKER_ID_VARIABLE]: workerId };
  const spawnWithStdio: SpawnWithStdio = (stdio) => spawn(command, args, { ...options, env, stdio });
  const [output, errorOutput, input] = openPipes(inputMode === "none" ? 2 : 3, warn);
  const [child, streams] =
    output && errorOutput
      ? spawnWithPipes(spawnWithStdio, inputMode, output, errorOutput, input)
      : spawnWithSockets(spawnWithStdio, inputMode);
  // An `error` event with no listener would crash shimmy. The error of a failed spawn is thrown below.
  child.on("error", () => {});
  if (child.pid === undefined || !streams) {
    for (const stream of [streams?.stdin, streams?.stdout, streams?.stderr]) stream?.destroy();
    throw (await once(child, "error"))[0];
  }
  const exited = new Promise<ExitStatus>((resolve) =>
    child.once("exit", (code, signal) => resolve(signal ? { signal } : { exit_code: code ?? 0 })),
  );
  return {
    ...streams,
    pid: child.pid,
    workerId,
    exited,
    hasExited: () => child.exitCode !== null || child.signalCode !== null,
  };
}

function spawnWithPipes(
  spawnWithStdio: SpawnWithStdio,
  inputMode: InputMode,
  output: Pipe,
  errorOutput: Pipe,
  input: Pipe | undefined,
): [ChildProcess, Streams] {
  const stdin = input && new Socket({ fd: input.write, readable: false });
  const [stdout, stderr] = [readFrom(output), readFrom(errorOutput)];
  try {
    const child = spawnWithStdio(
      inputMode === "descriptor"
        ? ["ignore", errorOutput.write, errorOutput.write, input?.read, output.write]
        : [input?.read ?? "ignore", output.write, errorOutput.write],
    );
    return [child, { stdin, stdout, stderr, takeUnreadInput: input && (() => takeUnreadBytes(input.write)) }];
  } catch (error) {
    for (const stream of [stdin, stdout, stderr]) stream?.destroy();
    throw error;
  } finally {
    // The child has its own copies of its pipe ends, so shimmy's copies are closed. Each pipe also has a
    // third descriptor, `fifo`, which lets the pipe be reused. Only output pipes are reused, so the input
    // pipe's `fifo` is closed too (see `readFrom`).
    for (const fd of [output.write, errorOutput.write, ...(input ? [input.read, input.fifo] : [])])
      closeSync(fd);
  }
}

/**
 * Spawns the child with Node's "pipe" option, which creates sockets despite its name. The returned streams
 * are undefined if shimmy has run out of file descriptors.
 */
function spawnWithSockets(
  spawnWithStdio: SpawnWithStdio,
  inputMode: InputMode,
): [ChildProcess, Streams | undefined] {
  const extraDescriptors = inputMode === "descriptor" ? (["pipe", "pipe"] as const) : [];
  const child = spawnWithStdio([
    inputMode === "stdin" ? "pipe" : "ignore",
    "pipe",
    "pipe",
    ...extraDescriptors,
  ]);
  const { stdout, stderr } = child;
  if (!stdout || !stderr) return [child, undefined];
  if (inputMode !== "descriptor")
    return [child, { stdin: (child.stdin as Socket | null) ?? undefined, stdout, stderr }];

  // The real stdout and stderr are merged into one stream, which ends when stderr ends.
  const merged = new PassThrough();
  stdout.on("error", () => {}).on("data", (chunk) => merged.writable && merged.write(chunk));
  stderr.on("error", () => {}).pipe(merged);
  merged.once("close", () => [stdout, stderr].map((stream) => stream.destroy()));
  return [child, { stdin: child.stdio[3] as Socket, stdout: child.stdio[4] as Readable, stderr: merged }];
}

function readFrom({ fifo, read }: Pipe): Readable {
  const stream = new Socket({ fd: read, writable: false });
  // The FIFO (the named pipe behind this stream) may be reused for another process only if it has no writer
  // left. That is certain only if the stream was read to its end.
  return stream.once("close", () => (stream.readableEnded ? recycleFifo(fifo) : closeSync(fifo)));
}
