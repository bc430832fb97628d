// Measures the memory of a worker and its descendants, counting the pages that they share only once.
import { type ProcessInfo, readProcess, readProportionalBytes } from "../process/proc.ts";

let pageBytes: number | undefined;

/**
 * Returns the memory of the processes, in bytes. An exact measurement is slow, so the sum of their resident
 * sizes, which is an overestimate, is returned instead if that sum does not exceed `threshold`.
 */
export function measureMemory(processes: readonly ProcessInfo[], threshold = 0): number {
  const byPid = new Map(processes.map((process) => [process.pid, process]));
  const processesWithOwnMemory = processes.filter(
    (process) => !usesMemoryOf(byPid.get(process.parentPid), process),
  );
  const sum = (measure: (process: ProcessInfo) => number) =>
    processesWithOwnMemory.reduce((total, process) => total + measure(process), 0);

  const estimate = sum(residentBytes);
  if (estimate <= threshold) return estimate;
  // The proportional size divides each shared page among the processes that share it. If it cannot be read,
  // the process may have exited, so its resident size is read again, and is then 0.
  return sum(({ pid }) => readProportionalBytes(pid) ?? residentBytes(readProcess(pid)));
}

/**
 * Between `vfork` and `exec`, a child runs in its parent's memory, and /proc reports all of it for both. Such a
 * child is recognised by having exactly its parent's sizes.
 */
function usesMemoryOf(parent: ProcessInfo | undefined, child: ProcessInfo): boolean {
  return parent?.residentPages === child.residentPages && parent.virtualBytes === child.virtualBytes;
}

function residentBytes(info: ProcessInfo | undefined): number {
  // Node does not report the page size, so it is derived from shimmy's own resident size in bytes and in pages.
  // The two are read at different moments, so their ratio is rounded to a power of two.
  pageBytes ??=
    2 ** Math.round(Math.log2(process.memoryUsage.rss() / (readProcess(process.pid)?.residentPages ?? 1)));
  return (info?.residentPages ?? 0) * pageBytes;
}
