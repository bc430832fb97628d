import type { Socket } from "node:net";
import { constants } from "node:os";
import type { Readable } from "node:stream";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { ExitStatus } from "@shimmy/protocol/internal";
import { startTimer, withTimeout } from "../timer.ts";
import type { Child } from "./child.ts";
import { OWN_GROUP_SPAWN_OPTIONS, ProcessGroup } from "./group.ts";
import { hasProc, type ProcessInfo, preferForOomKill } from "./proc.ts";
import type { Program } from "./program.ts";
import { type InputMode, spawnChild } from "./spawn.ts";
import type { WorkerOutput } from "./worker-output.ts";

/** How long to wait for the pipes to end after an exit. They stay open only if a descendant holds them. */
const DRAIN_MS = 50;
/** How long killed descendants get to disappear. Only a process that is stuck in the kernel takes longer. */
const KILL_WAIT_MS = 1000;
const POLL_MS = 10;
/**
 * A worker's out-of-memory (OOM) score is raised, so that the kernel kills it before shimmy. A child that the
 * worker has already started does not inherit the new score, so descendants' scores are raised after this delay.
 */
const OOM_SCORE_DELAY_MS = 100;

/** A program as it is really spawned, which may be inside a sandbox. */
export interface Launch extends Program {
  /** The id of the user and group to run as, if not shimmy's own. */
  readonly user?: number;
  /** Whether the command is a sandbox that runs the function as its child. */
  readonly isSandboxed?: boolean;
}

/** One process of the function, with its descendants. The caller must read `stdout`, and stderr is logged. */
export class WorkerProcess {
  readonly stdin: Socket | undefined;
  readonly stdout: Readable;
  /** Resolves when the process has exited and what it wrote has been read. */
  readonly exited: Promise<ExitStatus>;
  /** Resolves when its descendants have ended too. */
  readonly allExited: Promise<void>;
  /** An upper bound on how many bytes the process read from stdin. It is set when the process exits. */
  inputBytesRead = Number.POSITIVE_INFINITY;
  readonly #child: Child;
  readonly #group: ProcessGroup;
  readonly #isSandboxed: boolean;
  #state: "running" | "stopping" | "killed" | "ended" = "running";
  #killTimer: NodeJS.Timeout | undefined;
  #oomScoreTimer: NodeJS.Timeout | undefined;

  /** If the program cannot be spawned, rejects with a message that completes "the function cannot start: it …". */
  static async start(launch: Launch, output: WorkerOutput, inputMode: InputMode): Promise<WorkerProcess> {
    const { command, args, cwd, env, user, isSandboxed } = launch;
    try {
      const options = { cwd, env, uid: user, gid: user, ...OWN_GROUP_SPAWN_OPTIONS };
      const child = await spawnChild(command, args, options, inputMode, (message) => output.warn(message));
      return new WorkerProcess(child, output, isSandboxed);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const hint = code === "ENOENT" ? ": it is missing, or so is the interpreter in its #! line" : "";
      throw new Error(`could not be run (${code ?? message}${hint})`, { cause: error });
    }
  }

  constructor(child: Child, output: WorkerOutput, isSandboxed = false) {
    const { stdin, stdout, stderr, takeUnreadInput } = child;
    this.#child = child;
    this.#group = new ProcessGroup(child);
    if (hasProc) this.#raiseOomScore();
    this.#isSandboxed = isSandboxed;
    this.stdin = stdin;
    this.stdout = stdout;
    // Stream errors are ignored, because they also show up as an exit or as a call that could not be sent.
    for (const emitter of [stdin, stdout, stderr]) emitter?.on("error", () => {});
    stderr.on("data", (chunk: Buffer) => output.write("stderr", chunk));
    const drained = Promise.all(
      [stdout, stderr].map((pipe) => new Promise((done) => pipe.once("close", done))),
    );

    this.exited = child.exited.then(async (exit) => {
      // A process that exits without being asked to may leave descendants running.
      if (this.#state === "running") this.kill();
      // A busy event loop can run the timer before it has read the pipes, so it gets one more turn to read them.
      if (!(await withTimeout(DRAIN_MS, drained))) await nextTurn();
      if (stdin && takeUnreadInput && !stdin.destroyed)
        this.inputBytesRead = stdin.bytesWritten - takeUnreadInput();
      output.flush();
      return isSandboxed ? decodeSandboxExit(exit) : exit;
    });
    this.allExited = this.exited.then(async () => {
      await this.#waitForDescendants();
      for (const stream of [stdin, stdout, stderr]) stream?.destroy();
      output.flush();
    });
  }

  get pid(): number {
    return this.#child.pid;
  }

  /** Returns the process and its descendants, zombies included. It is empty on a system without /proc. */
  scan(): ProcessInfo[] {
    return this.#state === "ended" ? [] : this.#group.scan();
  }

  /** Resolves to the exit status, or to undefined if the process is still running after `ms`. */
  async exitWithin(ms: number): Promise<ExitStatus | undefined> {
    // A busy event loop can run the timer before it has noticed an exit, so it gets one more turn.
    if (!(await withTimeout(ms, this.exited))) await nextTurn();
    return this.#child.hasExited() ? this.exited : undefined;
  }

  /** Closes stdin and sends SIGTERM, since some functions need both. Sends SIGKILL after `timeout`. */
  stop(timeout: number): Promise<void> {
    if (this.#state === "running") {
      this.#state = "stopping";
      if (timeout > 0) {
        this.#group.terminate({ descendantsOnly: this.#isSandboxed });
        this.#killTimer = startTimer(timeout, () => this.kill());
      } else this.kill();
      this.stdin?.destroy();
    }
    return this.allExited;
  }

  kill(): void {
    // Once the group has ended, its id may be reused by an unrelated process.
    if (this.#state === "ended") return;
    this.#state = "killed";
    if (!this.#group.kill() && this.#child.hasExited()) this.#state = "ended";
  }

  #raiseOomScore(): void {
    preferForOomKill(this.pid);
    this.#oomScoreTimer = setTimeout(() => {
      for (const { pid } of this.scan()) preferForOomKill(pid);
    }, OOM_SCORE_DELAY_MS).unref();
  }

  /**
   * Once the group has been killed, each check sends SIGKILL again, because a descendant may have started a new
   * process just before it was killed.
   */
  #hasLiveProcesses(): boolean {
    if (this.#state === "ended") return false;
    return this.#state === "killed" ? this.#group.kill() : this.#group.hasLiveProcesses();
  }

  async #waitForDescendants(): Promise<void> {
    let waitedSinceKill = 0;
    while (waitedSinceKill < KILL_WAIT_MS && this.#hasLiveProcesses()) {
      await sleep(POLL_MS);
      if (this.#state === "killed") waitedSinceKill += POLL_MS;
    }
    this.#state = "ended";
    clearTimeout(this.#killTimer);
    clearTimeout(this.#oomScoreTimer);
  }
}

/** A sandbox reports a signal as a shell does, with an exit status of 128 plus the signal number. */
function decodeSandboxExit(exit: ExitStatus): ExitStatus {
  if ("signal" in exit) return exit;
  const [signal] =
    Object.entries(constants.signals).find(([, number]) => number === exit.exit_code - 128) ?? [];
  return signal ? { signal } : exit;
}
