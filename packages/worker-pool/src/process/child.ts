import type { Socket } from "node:net";
import type { Readable } from "node:stream";
import type { ExitStatus } from "@shimmy/protocol/internal";

/**
 * A process of the evaluation function. Either shimmy spawned it, or it is a fork of the fork server, a process
 * that has already loaded the function. Except on Windows, each child leads its own session and process
 * group.
 */
export interface Child {
  readonly pid: number;
  /** The value of its `SHIMMY_WORKER_ID` variable, by which its descendants can be recognised. */
  readonly workerId: string;
  /**
   * The stdio transport writes calls to this stream. It is undefined if the process was given no input. Node
   * uses the `Socket` class even if the stream is a pipe.
   */
  readonly stdin: Socket | undefined;
  /** The stdio transport reads replies from this stream. */
  readonly stdout: Readable;
  readonly stderr: Readable;
  readonly exited: Promise<ExitStatus>;
  hasExited(): boolean;
  /**
   * Empties the input pipe, which must still be open, and returns how many bytes it held. This method exists
   * only if the process's stdin is an operating system pipe.
   */
  readonly takeUnreadInput?: () => number;
  /** Only a fork has this method. It returns true if the fork has exited, and is known to have no descendants. */
  readonly leftNothing?: () => boolean;
}

export interface ForkedChild extends Child {
  /** The version of the code that the fork server loaded. */
  readonly functionVersion: string | undefined;
  /**
   * When a fork server dies, all its forks die too. This returns true if that has happened, except for the
   * first fork that asks.
   */
  sharesReportedDeath(): boolean;
}
