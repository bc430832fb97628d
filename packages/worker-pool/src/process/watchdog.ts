// Kills the workers and their descendants on Linux if shimmy dies without stopping them, as after SIGKILL.
//
// The watchdog is a process that reads a pipe from shimmy, which the kernel closes however shimmy ends. It is
// a shell, to save memory. When the pipe closes, the shell replaces itself with a command that calls
// `runWatchdog`. If there is no shell, that command is started directly.
//
// Each line on the pipe replaces the previous one. It has the prefix of the workers' ids, shimmy's start time,
// and the `processKey` of each known process. The list matters for a process that has cleared its
// environment, because its parent may exit with shimmy, and nothing else then connects it to a worker.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { sendSignal } from "./group.ts";
import { hasProc, type ProcessId, processKey, readLastPid, readProcess } from "./proc.ts";
import { DescendantSearch, WORKER_ID_PREFIX } from "./process-tree.ts";
import { removeScratchFolders } from "./scratch-folder.ts";

const SHELL = "/bin/sh";
/** How often shimmy looks for the workers' new descendants, if any process has started on the machine. */
const SCAN_INTERVAL_MS = 500;
/** The watchdog kills repeatedly, because a process may start a child just before it is killed. */
const MAX_KILL_ROUNDS = 100;
const KILL_ROUND_MS = 20;

/** shimmy's side of the watchdog. It does nothing until `enable` is called. */
class Watchdog {
  #command: readonly string[] | undefined;
  #child: ChildProcess | undefined;
  readonly #workers = new Set<ProcessId>();
  #descendants: readonly ProcessId[] = [];
  #since = 0;
  #timer: NodeJS.Timeout | undefined;

  /** `command` must pass its last argument to `runWatchdog`. It is not run until there is a worker. */
  enable(command: readonly string[]): void {
    // When PID 1 dies, the kernel kills every other process in its namespace.
    if (!hasProc || process.pid === 1) return;
    this.#command = command;
    this.#since = readProcess(process.pid)?.startTime ?? 0;
  }

  /** Starts the watchdog's process, unless it is running. After a failure, the next scan tries again. */
  start(): void {
    if (!this.#command || this.#child) return;
    this.#timer ??= this.#scanRegularly();
    try {
      const child = spawnWatchdog(this.#command);
      const forget = () => {
        if (this.#child === child) this.#child = undefined;
      };
      child.on("error", forget).on("exit", forget).unref();
      (child.stdin as Socket | undefined)?.on("error", () => {}).unref();
      this.#child = child;
      this.#report();
    } catch {}
  }

  /** Adds a worker's process. Call the returned function when the worker and its descendants have ended. */
  watch(pid: number): () => void {
    const worker = this.#command && readProcess(pid);
    if (!worker) return () => {};
    this.#workers.add(worker);
    this.#report();
    return () => void this.#workers.delete(worker);
  }

  /** Call this before exiting. If a worker is still running, the watchdog stays to kill it. */
  async stop(): Promise<void> {
    const child = this.#child;
    if (this.#workers.size > 0) return;
    this.#command = undefined;
    clearInterval(this.#timer);
    this.#timer = undefined;
    if (!child?.pid || !child.kill("SIGKILL")) return;
    child.ref();
    await once(child, "exit");
  }

  get #known(): ProcessId[] {
    return [...this.#workers, ...this.#descendants];
  }

  #scanRegularly(): NodeJS.Timeout {
    const search = new DescendantSearch(WORKER_ID_PREFIX, this.#since);
    let previousLastPid = 0;
    return setInterval(() => {
      this.start();
      const lastPid = readLastPid();
      // gVisor always reports 0 as the last pid.
      if (lastPid > 0 && lastPid === previousLastPid) return;
      previousLastPid = lastPid;
      this.#descendants = search.find(this.#known, []);
      this.#report();
    }, SCAN_INTERVAL_MS).unref();
  }

  #report(): void {
    const pipe = this.#child?.stdin;
    if (!pipe || pipe.writableNeedDrain) return;
    pipe.write(`${[WORKER_ID_PREFIX, this.#since, ...new Set(this.#known.map(processKey))].join(" ")}\n`);
  }
}

export const watchdog = new Watchdog();

function spawnWatchdog(command: readonly string[]): ChildProcess {
  // The shell gets the command in variables, so that killing every process named "shimmy" spares the shell.
  const variables = Object.fromEntries(command.map((arg, index) => [`ARG${index}`, arg]));
  const words = Object.keys(variables).map((name) => `"$${name}"`);
  const script = `while read -r line; do last=$line; done; exec ${words.join(" ")} "$last"`;
  const [file = "", ...args] = existsSync(SHELL) ? [SHELL, "-c", script] : command;
  return spawn(file, args, {
    // A session of its own keeps it from the signals that are sent to shimmy's process group.
    detached: true,
    cwd: "/",
    env: { ...variables, LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH, TMPDIR: resolve(tmpdir()) },
    stdio: ["pipe", "ignore", "ignore"],
  });
}

/** Waits for stdin to close, and then kills shimmy's workers. `lastLine` is the last line that the shell read. */
export async function runWatchdog(lastLine = ""): Promise<void> {
  let line = lastLine;
  let partialLine = "";
  for await (const text of process.stdin.setEncoding("latin1")) {
    const lines = (partialLine + text).split("\n");
    partialLine = lines.pop() ?? "";
    line = lines.at(-1) ?? line;
  }
  const [prefix, since, ...keys] = line.split(" ");
  // A shorter prefix would also match the workers of another shimmy.
  if (prefix?.length !== WORKER_ID_PREFIX.length) return;
  const search = new DescendantSearch(prefix, Number(since));
  let known: ProcessId[] = keys.map((key) => {
    const [pid = 0, startTime = 0] = key.split("@").map(Number);
    return { pid, startTime };
  });
  // Any known process may have led a session, and may have exited since.
  const sessions = known.map(({ pid }) => pid);
  for (let round = 0; round < MAX_KILL_ROUNDS; round++) {
    known = search.find(known, sessions).filter(({ isAlive }) => isAlive);
    if (known.length === 0) break;
    for (const { pid } of known) sendSignal(pid, "SIGKILL");
    await sleep(KILL_ROUND_MS);
  }
  await removeScratchFolders(prefix);
}
