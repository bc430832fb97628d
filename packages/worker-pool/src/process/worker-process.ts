import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import type { Readable, Writable } from "node:stream";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Exit } from "@shimmy/protocol";
import type { Program } from "../options.ts";
import { after, within } from "../timer.ts";
import { hasSurvivors, IN_OWN_GROUP, signalGroup } from "./group.ts";
import type { OutputLog } from "./output-log.ts";
import { type Spawned, spawnPiped } from "./spawn.ts";

/** After an exit the pipes end at once, unless a descendant holds them. */
const DRAIN_MS = 50;
/** How long killed descendants get to disappear. Only one that is stuck in the kernel needs more. */
const VANISH_MS = 1000;
const POLL_MS = 10;

/** One process of the function, with its descendants. The owner reads `stdout`; stderr goes to the log. */
export class WorkerProcess {
  readonly stdin: Writable | undefined;
  readonly stdout: Readable;
  /** Resolves when the process has exited and what it wrote has been read. */
  readonly exited: Promise<Exit>;
  /** Resolves when its descendants are gone too. */
  readonly gone: Promise<void>;
  readonly #child: ChildProcess;
  #state: "running" | "stopping" | "killed" | "gone" = "running";
  #killTimer: NodeJS.Timeout | undefined;

  /** Rejects with the end of a sentence about the function. */
  static async start(program: Program, output: OutputLog, takesInput: boolean): Promise<WorkerProcess> {
    const { command, args, cwd, env } = program;
    try {
      const spawned = spawnPiped(command, [...args], { cwd, env, ...IN_OWN_GROUP }, takesInput);
      if (spawned.child.pid !== undefined) return new WorkerProcess(spawned, output);
      for (const stream of [spawned.stdin, spawned.stdout, spawned.stderr]) stream?.destroy();
      throw (await once(spawned.child, "error"))[0];
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const hint = code === "ENOENT" ? ": it is missing, or so is the interpreter in its #! line" : "";
      throw new Error(`could not be run (${code ?? message}${hint})`);
    }
  }

  private constructor({ child, stdin, stdout, stderr }: Spawned, output: OutputLog) {
    this.#child = child;
    this.stdin = stdin;
    this.stdout = stdout;
    // A broken pipe shows as an exit, or as a call that could not be sent.
    for (const emitter of [child, stdin, stdout, stderr]) emitter?.on("error", () => {});
    stderr.on("data", (chunk: Buffer) => output.write("stderr", chunk));
    const drained = Promise.all(
      [stdout, stderr].map((pipe) => new Promise((done) => pipe.once("close", done))),
    );

    this.exited = new Promise<Exit>((resolve) => {
      child.once("exit", (code, signal) => resolve(signal ? { signal } : { exit_code: code ?? 0 }));
    }).then(async (exit) => {
      if (this.#state === "running") this.kill();
      // If the timer fired because the event loop was busy, one more turn reads the pipes.
      if (!(await within(DRAIN_MS, drained))) await nextTurn();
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

  /** Some functions heed only a closed stdin and SIGTERM together. */
  stop(timeout: number): Promise<void> {
    if (this.#state === "running") {
      this.#state = "stopping";
      this.stdin?.destroy();
      if (timeout > 0) signalGroup(this.#child, "SIGTERM");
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
