// Signals a process together with its descendants, on each operating system.
import { spawnSync } from "node:child_process";
import type { Child } from "./child.ts";
import { processesInGroup } from "./proc.ts";

const WINDOWS = process.platform === "win32";

/** Spawn options that make a child the leader of a new process group. On Windows, `detached` would only open a console. */
export const IN_OWN_GROUP = { detached: !WINDOWS, windowsHide: true };

export function signalGroup(leader: Child, signal: "SIGTERM" | "SIGKILL"): void {
  if (!WINDOWS) {
    send(-leader.pid, signal);
  } else if (signal === "SIGKILL" && !leader.hasExited()) {
    // Windows has no SIGTERM, and taskkill can only find a process tree while its root is alive.
    spawnSync("taskkill", ["/pid", String(leader.pid), "/T", "/F"], { stdio: "ignore", windowsHide: true });
    send(leader.pid, "SIGKILL");
  }
}

/** Sends SIGTERM to everything but the leader. If a sandbox itself exited, the kernel would kill the rest. */
export function terminateAllButLeader({ pid }: Child): void {
  for (const other of processesInGroup(pid) ?? []) if (other !== pid) send(other, "SIGTERM");
}

/** Whether any process still runs in the group of a leader that has exited. */
export function hasSurvivors({ pid }: Child): boolean {
  if (WINDOWS || !send(-pid, 0)) return false;
  // Signalling a zombie succeeds too, and in a container there may be no init process to reap it.
  return process.platform !== "linux" || processesInGroup(pid)?.length !== 0;
}

/** Returns whether the signal was sent. A negative id names a process group. */
function send(id: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(id, signal);
  } catch {
    return false;
  }
}
