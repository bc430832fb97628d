import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";

/**
 * The files that hold a container's CPU limit. The limit is a quota of CPU time in each period, so the quota
 * divided by the period is a number of cores. cgroup v2 keeps both numbers in one file, and cgroup v1 has a
 * file for each.
 */
const QUOTA_FILES = [
  ["/sys/fs/cgroup/cpu.max"],
  ["/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "/sys/fs/cgroup/cpu/cpu.cfs_period_us"],
];

/**
 * Returns the number of CPU cores that this process may use. The container's CPU quota is read directly,
 * because `availableParallelism` ignores it on Node 20.
 */
export function cpuCores(): number {
  const coreLimits = QUOTA_FILES.map((files) => {
    const [quota = 0, period = 0] = files.flatMap(readWords).map(Number);
    // If there is no quota, the file is missing or holds "max" or -1.
    return quota > 0 && period > 0 ? Math.max(1, Math.floor(quota / period)) : Number.POSITIVE_INFINITY;
  });
  return Math.min(availableParallelism(), ...coreLimits);
}

function readWords(file: string): string[] {
  try {
    return readFileSync(file, "utf8").trim().split(" ");
  } catch {
    return [];
  }
}
