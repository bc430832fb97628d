// The one place that knows how each operating system ends a process together with its descendants.
import { type ChildProcess, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";

const WINDOWS = process.platform === "win32";

/** Makes a child the leader of a group of its own. On Windows, `detached` would only open a console. */
export const IN_OWN_GROUP = { detached: !WINDOWS, windowsHide: true };

export function signalGroup(leader: ChildProcess, signal: "SIGTERM" | "SIGKILL"): void {
  if (leader.pid === undefined) return;
  if (!WINDOWS) {
    send(leader.pid, signal);
  } else if (signal === "SIGKILL" && leader.exitCode === null && leader.signalCode === null) {
    // Windows has no polite signal, so a closed stdin is the only warning. It finds a tree only by a live root.
    spawnSync("taskkill", ["/pid", String(leader.pid), "/T", "/F"], { stdio: "ignore", windowsHide: true });
    leader.kill();
  }
}

/** Whether any process still runs in the group of a leader that has exited. */
export function hasSurvivors({ pid }: ChildProcess): boolean {
  if (WINDOWS || pid === undefined || !send(pid, 0)) return false;
  // In a container nothing may reap orphans, and zombies still take signals.
  return process.platform !== "linux" || hasLivingMember(pid);
}

function send(group: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(-group, signal);
  } catch {
    return false;
  }
}

function hasLivingMember(group: number): boolean {
  const livesInGroup = (pid: string) => {
    try {
      const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
      const [state, , itsGroup] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
      return state !== "Z" && Number(itsGroup) === group;
    } catch {
      return false;
    }
  };
  try {
    return readdirSync("/proc").some((name) => /^\d+$/.test(name) && livesInGroup(name));
  } catch {
    return true;
  }
}
