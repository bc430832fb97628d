// Measures the memory of a worker and its descendants, counting the pages that they share only once.
import { type ProcessInfo, readProcess, readProportionalBytes, rereadProcess } from "../process/proc.ts";

/** Assumed while /proc cannot be read, for example because shimmy has run out of file descriptors. */
const USUAL_PAGE_BYTES = 4096;

let pageBytes: number | undefined;

/**
 * Returns the memory of the processes, in bytes. The sum of their resident sizes is a quick overestimate, and
 * is returned if it does not exceed `threshold`. Otherwise a slow, exact measurement is made.
 */
export function measureMemory(processes: readonly ProcessInfo[], threshold = 0): number {
  const byPid = new Map(processes.map((info) => [info.pid, info]));
  const processesWithOwnMemory = processes.filter((info) => !usesMemoryOf(byPid.get(info.parentPid), info));
  const sum = (measure: (info: ProcessInfo) => number) =>
    processesWithOwnMemory.reduce((total, info) => total + measure(info), 0);

  const estimate = sum(residentBytes);
  if (estimate <= threshold) return estimate;
  // The proportional size divides each shared page among its users. If that size cannot be read, the resident
  // size is used instead. The resident size is read again, so a process that has just exited counts as 0.
  return sum((info) => readProportionalBytes(info.pid) ?? residentBytes(rereadProcess(info)));
}

/**
 * Between `vfork` and `exec`, a child runs in its parent's memory, and /proc reports that memory for both.
 * Such a child is recognised by having exactly its parent's resident and virtual sizes.
 */
function usesMemoryOf(parent: ProcessInfo | undefined, child: ProcessInfo): boolean {
  return parent?.residentPages === child.residentPages && parent.virtualBytes === child.virtualBytes;
}

function residentBytes(info: ProcessInfo | undefined): number {
  // Node does not report the page size, so it is derived from shimmy's own resident size in bytes and in pages.
  // The two are read at different moments, so their ratio is rounded to a power of two.
  const ownPages = pageBytes === undefined ? readProcess(process.pid)?.residentPages : undefined;
  if (ownPages) pageBytes = 2 ** Math.round(Math.log2(process.memoryUsage.rss() / ownPages));
  return (info?.residentPages ?? 0) * (pageBytes ?? USUAL_PAGE_BYTES);
}
