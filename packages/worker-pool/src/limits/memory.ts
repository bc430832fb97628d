// Measures the memory of a worker and its descendants, counting the pages that they share only once.
import { type ProcessInfo, readProcess, readProportionalBytes } from "../process/proc.ts";

let pageBytes: number | undefined;

/** Returns the total, or a cheaper overestimate if even that does not exceed `threshold`. */
export function measureMemory(processes: readonly ProcessInfo[], threshold = 0): number {
  const byPid = new Map(processes.map((process) => [process.pid, process]));
  const owners = processes.filter((process) => !usesMemoryOf(byPid.get(process.parent), process));
  const sum = (measure: (process: ProcessInfo) => number) =>
    owners.reduce((total, process) => total + measure(process), 0);

  const estimate = sum(residentBytes);
  if (estimate <= threshold) return estimate;
  // The second read gives 0 for a process that has exited, and the resident size for one that hides its pages.
  return sum(({ pid }) => readProportionalBytes(pid) ?? residentBytes(readProcess(pid)));
}

/** Between `vfork` and `exec`, a child runs in its parent's memory, and /proc reports all of it for both. */
function usesMemoryOf(parent: ProcessInfo | undefined, child: ProcessInfo): boolean {
  return parent?.residentPages === child.residentPages && parent.virtualBytes === child.virtualBytes;
}

function residentBytes(info: ProcessInfo | undefined): number {
  // Node does not report the page size, but it is the power of two that relates shimmy's own bytes and pages.
  pageBytes ??=
    2 ** Math.round(Math.log2(process.memoryUsage.rss() / (readProcess(process.pid)?.residentPages ?? 1)));
  return (info?.residentPages ?? 0) * pageBytes;
}
