// Signals a process together with its descendants, on each operating system.
import { spawnSync } from "node:child_process";
import type { Child } from "./child.ts";
import { hasProc, type ProcessInfo } from "./proc.ts";
import { ProcessTree } from "./process-tree.ts";

const WINDOWS = process.platform === "win32";

/** Spawn options that give a child its own session and process group. On Windows, `detached` would only open a console. */
export const IN_OWN_GROUP = { detached: !WINDOWS, windowsHide: true };

/** A child and its descendants. Without /proc, these are only the processes that have stayed in its process group. */
export class ProcessGroup {
  readonly #leader: Child;
  readonly #tree: ProcessTree | undefined;

  constructor(leader: Child) {
    this.#leader = leader;
    this.#tree = hasProc ? new ProcessTree(leader.pid, leader.workerId) : undefined;
  }

  /** Returns the processes that /proc shows, zombies included. */
  scan(): ProcessInfo[] {
    return this.#tree?.scan() ?? [];
  }

  /**
   * Sends SIGTERM to each process once. Set `skipsLeader` if the leader is a sandbox, because its exit would
   * make the kernel kill the function before the function could shut down.
   */
  terminate({ skipsLeader }: { skipsLeader: boolean }): void {
    const { pid } = this.#leader;
    // Windows has no SIGTERM.
    if (!this.#tree && !WINDOWS) sendSignal(-pid, "SIGTERM");
    for (const member of this.scan())
      if (!skipsLeader || member.pid !== pid) sendSignal(member.pid, "SIGTERM");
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
    // The scan comes first, because a killed process no longer links its children to the leader.
    const survivors = this.#survivors();
    const groupExists = !this.#tree?.isRootPidReused() && sendSignal(-pid, "SIGKILL");
    for (const survivor of survivors ?? []) sendSignal(survivor.pid, "SIGKILL");
    return survivors ? survivors.length > 0 : groupExists;
  }

  hasSurvivors(): boolean {
    const survivors = this.#survivors();
    return survivors ? survivors.length > 0 : !WINDOWS && sendSignal(-this.#leader.pid, 0);
  }

  /** Zombies are left out, because in a container there may be no init process to reap them. */
  #survivors(): ProcessInfo[] | undefined {
    return this.#tree?.scan().filter(({ isAlive }) => isAlive);
  }
}

/** Returns whether the signal was sent. A negative id names a process group. */
export function sendSignal(id: number, signal: NodeJS.Signals | 0): boolean {
  try {
    // The ids 0 and -1 would signal shimmy's own group, or every process.
    return Math.abs(id) > 1 && process.kill(id, signal);
  } catch {
    return false;
  }
}
