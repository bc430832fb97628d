// Reads facts about a process from Linux's /proc.
import { readdirSync, readFileSync } from "node:fs";

/**
 * Calls `read` with the path `/proc/<pid>`. Returns undefined if `read` throws, for example because the
 * process has exited or there is no /proc.
 */
export function readProc<T>(pid: number | undefined, read: (folder: string) => T): T | undefined {
  try {
    return read(`/proc/${pid}`);
  } catch {
    return undefined;
  }
}

/** Counts a process's open file descriptors. */
export const countDescriptors = (pid: number | undefined) =>
  readProc(pid, (folder) => readdirSync(`${folder}/fd`).length);

/** The pids of a process's children, their children, and so on. Zombies are included. */
export function descendantsOf(pid: number | undefined): number[] {
  const processes = readdirSync("/proc")
    .map(Number)
    .filter(Number.isInteger)
    .map((id) => ({ id, parent: readField(id, "status", "PPid") }));
  const descendants = (ancestor: number | undefined): number[] =>
    processes.filter(({ parent }) => parent === ancestor).flatMap(({ id }) => [id, ...descendants(id)]);
  return pid === undefined ? [] : descendants(pid);
}

/** Reads a memory field such as `VmRSS` from a file in `/proc/<pid>`, and converts it to megabytes. */
export function readMegabytes(pid: number | undefined, file: string, field: string): number | undefined {
  const kibibytes = readField(pid, file, field);
  return kibibytes === undefined ? undefined : (kibibytes * 1024) / 1e6;
}

/** Reads the number from a line such as `PPid: 1` or `VmRSS: 2048 kB`. */
function readField(pid: number | undefined, file: string, field: string): number | undefined {
  const text = readProc(pid, (folder) => readFileSync(`${folder}/${file}`, "latin1"));
  const digits = text?.match(new RegExp(`^${field}:\\s*(\\d+)`, "m"))?.[1];
  return digits === undefined ? undefined : Number(digits);
}
