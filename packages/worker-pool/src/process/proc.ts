// Reads information about processes from Linux's /proc.
import { readdirSync, readFileSync } from "node:fs";

/** USER_HZ, which is the same on every architecture that Node runs on. */
const TICKS_PER_SECOND = 100;

/** Returns the fields of /proc/PID/stat that follow the process's name, or none if the process has ended. */
function statOf(pid: number): string[] {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    return stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  } catch {
    return [];
  }
}

/** Returns the processes in a group, without zombies. Returns undefined if there is no /proc. */
export function processesInGroup(group: number): number[] | undefined {
  try {
    const pids = readdirSync("/proc").map(Number).filter(Number.isInteger);
    return pids.filter((pid) => {
      const [state, , itsGroup] = statOf(pid);
      return state !== "Z" && Number(itsGroup) === group;
    });
  } catch {
    return undefined;
  }
}

export function cpuSecondsOf(pid: number): number {
  const [user = 0, system = 0] = statOf(pid).slice(11, 13).map(Number);
  return (user + system) / TICKS_PER_SECOND;
}
