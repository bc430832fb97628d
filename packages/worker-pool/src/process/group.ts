// Signals a process together with its descendants, on each operating system.
import { spawnSync } from "node:child_process";
import type { Child } from "./child.ts";
import { hasProc, type ProcessInfo } from "./proc.ts";
import { ProcessTree } from "./process-tree.ts";

const WINDOWS = process.platform === "win32";

/** Spawn options that give a child its own session and process group. On Windows, `detached` would only open a console. */
export const OWN_GROUP_SPAWN_OPTIONS = { detached: !WINDOWS, windowsHide: true };

/**
 * A child process (the leader) and its descendants. Without /proc, these are only the processes that have stayed
 * in the leader's process group.
 */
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
   * Sends SIGTERM to each process once. Set `descendantsOnly` if the leader is the sandbox program, which runs the
   * function as its child. If that program exited, the kernel would kill the function before it could shut down.
   */
  terminate({ descendantsOnly }: { descendantsOnly: boolean }): void {
    const { pid } = this.#leader;
    // Windows has no SIGTERM.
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
    // The scan comes first, because the children of a killed process get a new parent, and are harder to find.
    const liveProcesses = this.#liveProcesses();
    const groupExists = !this.#tree?.isRootPidReused() && sendSignal(-pid, "SIGKILL");
    for (const member of liveProcesses ?? []) sendSignal(member.pid, "SIGKILL");
    return liveProcesses ? liveProcesses.length > 0 : groupExists;
  }

  hasLiveProcesses(): boolean {
    const liveProcesses = this.#liveProcesses();
    return liveProcesses ? liveProcesses.length > 0 : !WINDOWS && sendSignal(-this.#leader.pid, 0);
  }

  /**
   * Returns undefined without /proc. Zombies (exited processes that nobody has waited for) are left out, because
   * in a container there may be no init process to remove them.
   */
  #liveProcesses(): ProcessInfo[] | undefined {
    return this.#tree?.scan().filter(({ isAlive }) => isAlive);
  }
}

/** Returns whether the signal was sent. A negative id names a process group. Signal 0 only tests for existence. */
export function sendSignal(id: number, signal: NodeJS.Signals | 0): boolean {
  try {
    // The ids 0 and -1 would signal shimmy's own group, or every process.
    return Math.abs(id) > 1 && process.kill(id, signal);
  } catch {
    return false;
  }
}
