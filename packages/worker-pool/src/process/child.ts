import type { Socket } from "node:net";
import type { Readable } from "node:stream";
import type { ExitStatus } from "@shimmy/protocol/internal";

/** A process that shimmy has spawned, or that the fork server has forked. It leads its own session. */
export interface Child {
  readonly pid: number;
  /** The value of its `SHIMMY_WORKER_ID` variable. */
  readonly workerId: string;
  /** The stdio transport writes calls to this stream. It is undefined if the process was given no input. */
  readonly stdin: Socket | undefined;
  /** The stdio transport reads replies from this stream. */
  readonly stdout: Readable;
  readonly stderr: Readable;
  readonly exited: Promise<ExitStatus>;
  hasExited(): boolean;
  /**
   * Empties the input pipe, which must still be open, and returns how many bytes it held. It is absent if
   * stdin is not a real pipe.
   */
  readonly takeUnreadInput?: () => number;
  /**
   * Only a fork has this method. It returns the pid of its fork server if that has died, and otherwise
   * undefined.
   */
  readonly lostParent?: () => number | undefined;
}
