// The one place that knows how each operating system ends a process together with its descendants.
import { type ChildProcess, spawnSync } from "node:child_process";
import { livingMembers } from "./proc.ts";

const WINDOWS = process.platform === "win32";

/** Makes a child the leader of a group of its own. On Windows, `detached` would only open a console. */
export const IN_OWN_GROUP = { detached: !WINDOWS, windowsHide: true };

export function signalGroup(leader: ChildProcess, signal: "SIGTERM" | "SIGKILL"): void {
  if (leader.pid === undefined) return;
  if (!WINDOWS) {
    send(-leader.pid, signal);
  } else if (signal === "SIGKILL" && leader.exitCode === null && leader.signalCode === null) {
    // Windows has no polite signal, so a closed stdin is the only warning. It finds a tree only by a live root.
    spawnSync("taskkill", ["/pid", String(leader.pid), "/T", "/F"], { stdio: "ignore", windowsHide: true });
    leader.kill();
  }
}

/** For a leader that is a sandbox, whose death would kill the rest before they could stop. */
export function terminateFollowers({ pid }: ChildProcess): void {
  for (const member of (pid && livingMembers(pid)) || []) if (member !== pid) send(member, "SIGTERM");
}

/** Whether any process still runs in the group of a leader that has exited. */
export function hasSurvivors({ pid }: ChildProcess): boolean {
  if (WINDOWS || pid === undefined || !send(-pid, 0)) return false;
  // In a container nothing may reap orphans, and zombies still take signals.
  return process.platform !== "linux" || livingMembers(pid)?.length !== 0;
}

/** A negative id is a group's. */
function send(id: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(id, signal);
  } catch {
    return false;
  }
}
