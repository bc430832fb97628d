import type { ProcessInfo } from "../process/proc.ts";

type CpuTimes = Pick<ProcessInfo, "pid" | "startTime" | "cpuMs" | "childrenCpuMs">;

/**
 * Adds up the CPU time of a changing set of processes. When a parent reaps (waits for) an exited child, the
 * kernel adds the child's time to the parent's `childrenCpuMs`. The time of a child that no process in the
 * set reaps would disappear from /proc, so the meter remembers that time.
 */
export class CpuMeter {
  /** The previous sample. A key includes the start time, because a pid can be reused. */
  #previous = new Map<string, CpuTimes>();
  /**
   * The time of processes that have exited since the previous sample, and that no parent's `childrenCpuMs`
   * includes yet. A parent may have reaped them just after it was read, which the next sample will show.
   */
  #pendingMs = 0;
  /** The time of exited processes that no parent in the set has reaped. */
  #unreapedMs = 0;

  /** Takes a sample, and returns the total CPU time so far. Each parent must have been read before its children. */
  measure(processes: readonly CpuTimes[]): number {
    const current = new Map(processes.map((process) => [`${process.pid}@${process.startTime}`, process]));
    let liveMs = 0;
    let newlyReapedMs = 0;
    for (const [key, { cpuMs, childrenCpuMs }] of current) {
      liveMs += cpuMs + childrenCpuMs;
      newlyReapedMs += childrenCpuMs - (this.#previous.get(key)?.childrenCpuMs ?? 0);
    }
    let exitedMs = 0;
    for (const [key, { cpuMs, childrenCpuMs }] of this.#previous)
      if (!current.has(key)) exitedMs += cpuMs + childrenCpuMs;

    // Time that parents have gained by reaping is already in `liveMs`, so it must not be remembered as well. It is
    // subtracted first from the exits that the previous sample found, and then from those that this one found.
    const reapedPendingMs = Math.min(this.#pendingMs, newlyReapedMs);
    this.#unreapedMs += this.#pendingMs - reapedPendingMs;
    this.#pendingMs = Math.max(0, exitedMs - (newlyReapedMs - reapedPendingMs));
    this.#previous = current;
    return liveMs + this.#pendingMs + this.#unreapedMs;
  }
}
