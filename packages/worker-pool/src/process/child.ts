import type { Socket } from "node:net";
import type { Readable } from "node:stream";
import type { ExitStatus } from "@shimmy/protocol/internal";

/** A process that shimmy has spawned, or that the fork server has forked. It leads its own session. */
export interface Child {
  readonly pid: number;
  /** The value of its `SHIMMY_WORKER_ID` variable. */
  readonly workerId: string;
  /** Carries the calls, on stdio. It is absent unless the process takes input. */
  readonly stdin: Socket | undefined;
  /** Carries the replies, on stdio. */
  readonly stdout: Readable;
  readonly stderr: Readable;
  readonly exited: Promise<ExitStatus>;
  hasExited(): boolean;
  /** Empties the input pipe, which must still be open, and returns how many bytes it held. Absent for sockets. */
  readonly takeUnreadInput?: () => number;
  /** For a fork, returns the pid of the fork server's parent once that process has died. */
  readonly lostParent?: () => number | undefined;
}
