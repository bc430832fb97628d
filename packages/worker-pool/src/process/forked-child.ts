// Connects to a fork, which is a worker that the fork server has started (see ../workers/fork-server.ts). A
// fork is not shimmy's child, and Node cannot receive file descriptors from another process, so shimmy opens
// the fork's pipes through /proc.
import { closeSync, constants, fstatSync, openSync } from "node:fs";
import { Socket } from "node:net";
import { constants as osConstants } from "node:os";
import { text } from "node:stream/consumers";
import type { ExitStatus } from "@shimmy/protocol/internal";
import type { Child } from "./child.ts";
import { takeUnreadBytes } from "./pipes.ts";

/**
 * `calls` and `replies` carry the messages to and from the fork. `output` carries what the fork prints on
 * both stdout and stderr. The fork server writes the fork's exit status to `status`.
 */
type PipeName = "calls" | "replies" | "output" | "status";

/** `fd` is a descriptor in another process, not in shimmy's. */
export interface PipeLocation {
  readonly fd: number;
  readonly inode: number;
}

/** The fork server's description of a new fork. */
export interface Fork {
  readonly pid: number;
  readonly pipes: Readonly<Record<PipeName, PipeLocation>>;
}

export function connectToFork({ pid, pipes }: Fork, workerId: string): Child {
  const opened: number[] = [];
  const open = (name: PipeName, mode: number) => {
    const fd = openSync(`/proc/${pid}/fd/${pipes[name].fd}`, mode | constants.O_NONBLOCK);
    opened.push(fd);
    // If the fork has already died, its pid could belong to another process, whose files have other inodes.
    if (fstatSync(fd).ino !== pipes[name].inode) throw new Error("the fork has already exited");
    return fd;
  };
  try {
    const calls = open("calls", constants.O_WRONLY);
    // A `Child` delivers its replies on `stdout`, so everything that the fork prints is treated as `stderr`.
    const [stdout, stderr, status] = (["replies", "output", "status"] as const)
      .map((name) => open(name, constants.O_RDONLY))
      .map((fd) => new Socket({ fd, writable: false })) as [Socket, Socket, Socket];
    let hasExited = false;
    let leftNothing = false;
    const exited = text(status)
      .catch(() => "")
      .then((statusText) => {
        hasExited = true;
        const [code = "", descendants] = statusText.split(" ");
        leftNothing = descendants === "alone";
        return parseStatus(code);
      });
    const stdin = new Socket({ fd: calls, readable: false });
    return {
      pid,
      workerId,
      stdin,
      stdout,
      stderr,
      exited,
      hasExited: () => hasExited,
      leftNothing: () => leftNothing,
      takeUnreadInput: () => takeUnreadBytes(calls),
    };
  } catch (error) {
    for (const fd of opened) closeSync(fd);
    throw error;
  }
}

/**
 * Parses the exit status that the fork server writes. A status of -N means that signal N killed the fork. An
 * empty status means that the fork server died, in which case the kernel sends SIGKILL to every fork.
 */
function parseStatus(status: string): ExitStatus {
  const code = status === "" ? -osConstants.signals.SIGKILL : Number(status);
  if (code >= 0) return { exit_code: code };
  return {
    signal:
      Object.entries(osConstants.signals).find(([, number]) => number === -code)?.[0] ?? `signal ${-code}`,
  };
}
