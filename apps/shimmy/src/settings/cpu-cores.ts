import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";

/** The files that hold the CPU quota and its period, for cgroup v2 and for cgroup v1. */
const QUOTA_FILES = [
  ["/sys/fs/cgroup/cpu.max"],
  ["/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "/sys/fs/cgroup/cpu/cpu.cfs_period_us"],
];

/**
 * The number of CPU cores that this process may use. Node 20 ignores a container's CPU quota, so it is read
 * here.
 */
export function cpuCores(): number {
  const quotas = QUOTA_FILES.map((files) => {
    const [quota = 0, period = 0] = files.flatMap(readWords).map(Number);
    return quota > 0 && period > 0 ? Math.max(1, Math.floor(quota / period)) : Number.POSITIVE_INFINITY;
  });
  return Math.min(availableParallelism(), ...quotas);
}

function readWords(file: string): string[] {
  try {
    return readFileSync(file, "utf8").trim().split(" ");
  } catch {
    return [];
  }
}
