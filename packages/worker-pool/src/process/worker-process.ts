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
import { removeScratchFolder } from "./scratch-folder.ts";
import { type InputMode, spawnChild } from "./spawn.ts";
import { watchdog } from "./watchdog.ts";
import type { WorkerOutput } from "./worker-output.ts";

/** How long to wait for stdout and stderr to close after an exit. Only a descendant can keep them open. */
const DRAIN_MS = 50;
/**
 * How long to wait for killed descendants to end. Only a process that is stuck in the kernel takes longer.
 */
const KILL_WAIT_MS = 1000;
/** How often to check whether the descendants have ended. */
const POLL_MS = 10;
/**
 * A worker's out-of-memory (OOM) score is raised, so that the kernel kills the worker instead of shimmy when
 * memory runs out. A child that the worker has already started does not inherit the new score, so
 * descendants' scores are raised after this delay.
 */
const OOM_SCORE_DELAY_MS = 100;

/** The program that is actually spawned. It may be a wrapper around the function, such as a sandbox. */
export interface Launch extends Program {
  /** The id of the user and group to run as, if not shimmy's own. */
  readonly user?: number;
  /** Whether the command is a sandbox that runs the function as its child. */
  readonly isSandboxed?: boolean;
}

/**
 * One process of the evaluation function, with its descendants. The caller must read `stdout`. This class
 * reads stderr, and passes it to the `WorkerOutput` to be logged.
 */
export class WorkerProcess {
  readonly stdin: Socket | undefined;
  readonly stdout: Readable;
  /** Resolves when the process has exited and what it wrote has been read. */
  readonly exited: Promise<ExitStatus>;
  /** Resolves when the process and all of its descendants have ended. */
  readonly treeExited: Promise<void>;
  /**
   * An upper bound on how many bytes the process read from stdin. The value is `Infinity` until the process
   * exits, and stays `Infinity` if the unread bytes cannot be counted.
   */
  inputBytesRead = Number.POSITIVE_INFINITY;
  readonly #child: Child;
  readonly #group: ProcessGroup;
  readonly #isSandboxed: boolean;
  /**
   * "stopping" follows SIGTERM and "killed" follows SIGKILL. "ended" means that nothing is left to signal.
   */
  #state: "running" | "stopping" | "killed" | "ended" = "running";
  #killTimer: NodeJS.Timeout | undefined;
  #oomScoreTimer: NodeJS.Timeout | undefined;

  /**
   * Spawns the program. On failure, rejects with an error whose message completes the sentence "the
   * evaluation function cannot start: it …".
   */
  static async start(launch: Launch, output: WorkerOutput, inputMode: InputMode): Promise<WorkerProcess> {
    const { command, args, cwd, env, user, isSandboxed } = launch;
    watchdog.start();
    try {
      const options = { cwd, env, uid: user, gid: user, ...OWN_GROUP_SPAWN_OPTIONS };
      const child = await spawnChild(command, args, options, inputMode, (message) => output.warn(message));
      const process = new WorkerProcess(child, output, isSandboxed);
      // A fork needs no such step, because it inherits the fork server's score.
      if (hasProc) process.#raiseOomScore();
      return process;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const hint =
        code === "ENOENT" ? ": either the program or the interpreter in its #! line is missing" : "";
      throw new Error(`could not be run (${code ?? message}${hint})`, { cause: error });
    }
  }

  constructor(child: Child, output: WorkerOutput, isSandboxed = false) {
    const { stdin, stdout, stderr, takeUnreadInput } = child;
    this.#child = child;
    this.#group = new ProcessGroup(child);
    const unwatch = watchdog.watch(child.pid);
    this.#isSandboxed = isSandboxed;
    this.stdin = stdin;
    this.stdout = stdout;
    // Stream errors are ignored, because the caller learns of the failure anyway: the process exits, or
    // writing to stdin fails.
    for (const emitter of [stdin, stdout, stderr]) emitter?.on("error", () => {});
    stderr.on("data", (chunk: Buffer) => output.write("stderr", chunk));
    const drained = Promise.all(
      [stdout, stderr].map((pipe) => new Promise((done) => pipe.once("close", done))),
    );

    this.exited = child.exited.then(async (exit) => {
      // A process that exits without being asked to may leave descendants running.
      if (this.#state === "running") this.kill();
      // On a busy event loop, the timeout can fire before Node reads the pipes, so wait one more turn.
      if (!(await withTimeout(DRAIN_MS, drained))) await nextTurn();
      if (stdin && takeUnreadInput && !stdin.destroyed)
        this.inputBytesRead = stdin.bytesWritten - takeUnreadInput();
      output.flush();
      return isSandboxed ? decodeSandboxExit(exit) : exit;
    });
    this.treeExited = this.exited.then(async () => {
      await this.#waitForDescendants();
      await removeScratchFolder(child.workerId);
      unwatch();
      for (const stream of [stdin, stdout, stderr]) stream?.destroy();
      output.flush();
    });
  }

  get pid(): number {
    return this.#child.pid;
  }

  /** Returns the process and its descendants, zombies included. Without /proc, the list is empty. */
  scan(): ProcessInfo[] {
    return this.#state === "ended" ? [] : this.#group.scan();
  }

  /** Resolves to the exit status, or to undefined if the process is still running after `ms`. */
  async exitWithin(ms: number): Promise<ExitStatus | undefined> {
    // On a busy event loop, the timeout can fire before Node notices an exit, so wait one more turn.
    if (!(await withTimeout(ms, this.exited))) await nextTurn();
    return this.#child.hasExited() ? this.exited : undefined;
  }

  /**
   * Sends SIGTERM and closes stdin, because some functions need both before they exit. Sends SIGKILL after
   * `timeout` milliseconds, or at once if `timeout` is 0. If the process is already stopping, `timeout` is
   * ignored. Resolves when the process and its descendants have ended.
   */
  stop(timeout: number): Promise<void> {
    if (this.#state === "running") {
      this.#state = "stopping";
      if (timeout > 0) {
        this.#group.terminate({ descendantsOnly: this.#isSandboxed });
        this.#killTimer = startTimer(timeout, () => this.kill());
      } else this.kill();
      this.stdin?.destroy();
    }
    return this.treeExited;
  }

  kill(): void {
    // Once the group has ended, its id may be reused by an unrelated process.
    if (this.#state === "ended") return;
    this.#state = "killed";
    const mayHaveLiveProcesses = this.#group.kill();
    if (!mayHaveLiveProcesses && this.#child.hasExited()) this.#state = "ended";
  }

  #raiseOomScore(): void {
    preferForOomKill(this.pid);
    this.#oomScoreTimer = setTimeout(() => {
      for (const { pid } of this.scan()) preferForOomKill(pid);
    }, OOM_SCORE_DELAY_MS).unref();
  }

  /**
   * Once the group has been killed, each check sends SIGKILL again, because a descendant may have started a
   * new process just before the previous SIGKILL arrived.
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

/**
 * Recovers the signal that killed a sandboxed function. Like a shell, the sandbox reports that signal by
 * exiting with a status of 128 plus the signal number.
 */
function decodeSandboxExit(exit: ExitStatus): ExitStatus {
  if ("signal" in exit) return exit;
  const [signal] =
    Object.entries(constants.signals).find(([, number]) => number === exit.exit_code - 128) ?? [];
  return signal ? { signal } : exit;
}
