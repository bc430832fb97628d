// Signals a process together with its descendants, on each operating system.
import { spawnSync } from "node:child_process";
import type { Child } from "./child.ts";
import { hasProc, mayHaveChildren, type ProcessInfo } from "./proc.ts";
import { ProcessTree } from "./process-tree.ts";

const WINDOWS = process.platform === "win32";

/**
 * Spawn options that give a child its own session and process group. `detached` is off on Windows, where it
 * would open a console instead.
 */
export const OWN_GROUP_SPAWN_OPTIONS = { detached: !WINDOWS, windowsHide: true };

/**
 * A child process (the leader) and its descendants. On a Unix system without /proc, a descendant is included
 * only while it stays in the leader's process group.
 */
export class ProcessGroup {
  readonly #leader: Child;
  readonly #tree: ProcessTree | undefined;

  constructor(leader: Child) {
    this.#leader = leader;
    this.#tree = hasProc ? new ProcessTree(leader.pid, leader.workerId) : undefined;
  }

  /**
   * Returns the leader and its descendants, including zombies (exited processes that nobody has waited for).
   * Without /proc, the list is empty.
   */
  scan(): ProcessInfo[] {
    return this.#leader.leftNothing?.() ? [] : (this.#tree?.scan() ?? []);
  }

  /**
   * Sends SIGTERM to each process once. Set `descendantsOnly` if the leader is the sandbox program, which
   * runs the evaluation function as its child. If the sandbox program exited first, the kernel would kill the
   * function before the function could shut down cleanly.
   */
  terminate({ descendantsOnly }: { descendantsOnly: boolean }): void {
    const { pid } = this.#leader;
    // A scan of /proc is most of the cost of stopping a fork, which will report any orphans when it exits.
    if (this.#leader.leftNothing && !this.#leader.hasExited() && !mayHaveChildren(pid)) {
      sendSignal(pid, "SIGTERM");
      void this.#leader.exited.then(() => this.terminate({ descendantsOnly: true }));
      return;
    }
    // Without /proc, the whole process group is signalled. Windows has no SIGTERM, so nothing is sent there.
    if (!this.#tree && !WINDOWS) sendSignal(-pid, "SIGTERM");
    for (const member of this.scan())
      if (!descendantsOnly || member.pid !== pid) sendSignal(member.pid, "SIGTERM");
  }

  /** Sends SIGKILL to each process, and returns whether there may be any left to wait for. */
  kill(): boolean {
    const { pid } = this.#leader;
    if (WINDOWS) {
      // taskkill can only find a process tree while its root is alive.
      if (this.#leader.hasExited()) return false;
      spawnSync("taskkill", ["/pid", String(pid), "/T", "/F"], { stdio: "ignore", windowsHide: true });
      return sendSignal(pid, "SIGKILL");
    }
    // The scan comes first, because a killed process's children get a new parent and are then harder to find.
    const liveProcesses = this.#liveProcesses();
    // The group's id is the leader's pid. If that pid has been reused, the id may name an unrelated group.
    const groupExists = !this.#tree?.isRootPidReused() && sendSignal(-pid, "SIGKILL");
    for (const member of liveProcesses ?? []) sendSignal(member.pid, "SIGKILL");
    return liveProcesses ? liveProcesses.length > 0 : groupExists;
  }

  hasLiveProcesses(): boolean {
    const liveProcesses = this.#liveProcesses();
    return liveProcesses ? liveProcesses.length > 0 : !WINDOWS && sendSignal(-this.#leader.pid, 0);
  }

  /**
   * Returns undefined without /proc. Zombies are left out, because a container may have no init process to
   * remove them, and a wait for them to disappear would then never end.
   */
  #liveProcesses(): ProcessInfo[] | undefined {
    return this.#tree && this.scan().filter(({ isAlive }) => isAlive);
  }
}

/**
 * Returns whether the signal was sent. A positive `id` names a process, and a negative `id` names a process
 * group. Signal 0 only tests for existence.
 */
export function sendSignal(id: number, signal: NodeJS.Signals | 0): boolean {
  try {
    // These ids are refused: 0 means shimmy's own group, -1 means every process, and 1 is init.
    return Math.abs(id) > 1 && process.kill(id, signal);
  } catch {
    return false;
  }
}
