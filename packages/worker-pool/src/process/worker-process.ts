import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import type { Socket } from "node:net";
import { constants } from "node:os";
import type { Readable } from "node:stream";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Exit } from "@shimmy/protocol";
import type { Program } from "../options.ts";
import { after, within } from "../timer.ts";
import { hasSurvivors, IN_OWN_GROUP, signalGroup, terminateFollowers } from "./group.ts";
import type { OutputLog } from "./output-log.ts";
import { type Spawned, spawnPiped } from "./spawn.ts";

/** After an exit the pipes end at once, unless a descendant holds them. */
const DRAIN_MS = 50;
/** How long killed descendants get to disappear. Only one that is stuck in the kernel needs more. */
const VANISH_MS = 1000;
const POLL_MS = 10;

export interface Launch extends Program {
  /** Its user and group, if not shimmy's. */
  readonly user?: number;
  /** Whether the command is a sandbox, with the function below it. */
  readonly isWrapped?: boolean;
}

/** One process of the function, with its descendants. The owner reads `stdout`; stderr goes to the log. */
export class WorkerProcess {
  readonly stdin: Socket | undefined;
  readonly stdout: Readable;
  /** Resolves when the process has exited and what it wrote has been read. */
  readonly exited: Promise<Exit>;
  /** Resolves when its descendants are gone too. */
  readonly gone: Promise<void>;
  /** Once it has exited: how many bytes of its input it took, at most. */
  inputRead = Number.POSITIVE_INFINITY;
  readonly #child: ChildProcess;
  readonly #isWrapped: boolean;
  #state: "running" | "stopping" | "killed" | "gone" = "running";
  #killTimer: NodeJS.Timeout | undefined;

  /** Rejects with the end of a sentence about the function. */
  static async start(launch: Launch, output: OutputLog, takesInput: boolean): Promise<WorkerProcess> {
    const { command, args, cwd, env, user, isWrapped = false } = launch;
    try {
      const spawned = spawnPiped(
        command,
        [...args],
        { cwd, env, uid: user, gid: user, ...IN_OWN_GROUP },
        takesInput,
        (message) => output.warn(message),
      );
      if (spawned.child.pid !== undefined) return new WorkerProcess(spawned, output, isWrapped);
      for (const stream of [spawned.stdin, spawned.stdout, spawned.stderr]) stream?.destroy();
      throw (await once(spawned.child, "error"))[0];
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const hint = code === "ENOENT" ? ": it is missing, or so is the interpreter in its #! line" : "";
      throw new Error(`could not be run (${code ?? message}${hint})`);
    }
  }

  private constructor(
    { child, stdin, stdout, stderr, takeUnreadInput }: Spawned,
    output: OutputLog,
    isWrapped: boolean,
  ) {
    this.#child = child;
    this.#isWrapped = isWrapped;
    this.stdin = stdin;
    this.stdout = stdout;
    // A broken pipe shows as an exit, or as a call that could not be sent.
    for (const emitter of [child, stdin, stdout, stderr]) emitter?.on("error", () => {});
    stderr.on("data", (chunk: Buffer) => output.write("stderr", chunk));
    const drained = Promise.all(
      [stdout, stderr].map((pipe) => new Promise((done) => pipe.once("close", done))),
    );

    this.exited = new Promise<Exit>((resolve) => {
      child.once("exit", (code, signal) => resolve(exitOf(code ?? 0, signal, isWrapped)));
    }).then(async (exit) => {
      if (this.#state === "running") this.kill();
      // If the timer fired because the event loop was busy, one more turn reads the pipes.
      if (!(await within(DRAIN_MS, drained))) await nextTurn();
      if (stdin && takeUnreadInput && !stdin.destroyed)
        this.inputRead = stdin.bytesWritten - takeUnreadInput();
      output.flush();
      return exit;
    });
    this.gone = this.exited.then(async () => {
      await this.#outliveDescendants();
      for (const stream of [stdin, stdout, stderr]) stream?.destroy();
      output.flush();
    });
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  /** How the process ended, if it does within `ms`. An exit that a busy event loop has not seen yet counts. */
  async exitWithin(ms: number): Promise<Exit | undefined> {
    if (!(await within(ms, this.exited))) await nextTurn();
    return this.#child.exitCode === null && this.#child.signalCode === null ? undefined : this.exited;
  }

  /** Some functions heed only a closed stdin and SIGTERM together. */
  stop(timeout: number): Promise<void> {
    if (this.#state === "running") {
      this.#state = "stopping";
      this.stdin?.destroy();
      if (timeout > 0 && this.#isWrapped) terminateFollowers(this.#child);
      else if (timeout > 0) signalGroup(this.#child, "SIGTERM");
      this.#killTimer = after(timeout, () => this.kill());
    }
    return this.gone;
  }

  kill(): void {
    // The id of a group that is gone may be another's by now.
    if (this.#state === "gone") return;
    this.#state = "killed";
    signalGroup(this.#child, "SIGKILL");
  }

  async #outliveDescendants(): Promise<void> {
    let waitedSinceKill = 0;
    while (waitedSinceKill < VANISH_MS && hasSurvivors(this.#child)) {
      await sleep(POLL_MS);
      if (this.#state === "killed") waitedSinceKill += POLL_MS;
    }
    this.#state = "gone";
    clearTimeout(this.#killTimer);
  }
}

/** A sandbox tells of a signal as a shell does, by 128 plus its number. */
function exitOf(status: number, signal: string | null, isWrapped: boolean): Exit {
  const told = isWrapped && Object.entries(constants.signals).find(([, number]) => number === status - 128);
  const cause = signal ?? (told ? told[0] : undefined);
  return cause ? { signal: cause } : { exit_code: status };
}
