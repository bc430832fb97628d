import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";

const QUOTA_FILES = [
  ["/sys/fs/cgroup/cpu.max"],
  ["/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "/sys/fs/cgroup/cpu/cpu.cfs_period_us"],
];

/** The cores that this container may use. Node 20 counts the host's, whatever the container's quota. */
export function cpuCores(): number {
  const quotas = QUOTA_FILES.map((files) => {
    const [quota = 0, period = 0] = files.flatMap(wordsIn).map(Number);
    return quota > 0 && period > 0 ? Math.max(1, Math.floor(quota / period)) : Number.POSITIVE_INFINITY;
  });
  return Math.min(availableParallelism(), ...quotas);
}

function wordsIn(file: string): string[] {
  try {
    return readFileSync(file, "utf8").trim().split(" ");
  } catch {
    return [];
  }
}
