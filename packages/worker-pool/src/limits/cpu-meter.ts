import { type ProcessInfo, processKey } from "../process/proc.ts";

type CpuTimes = Pick<ProcessInfo, "pid" | "startTime" | "cpuMs" | "childrenCpuMs">;

/**
 * Adds up the CPU time of a changing set of processes. When a parent reaps (waits for) an exited child, the
 * kernel adds the child's time to the parent's `childrenCpuMs`. If no process in the set reaps the child, the
 * child's time would drop out of the total, so the meter remembers that time.
 */
export class CpuMeter {
  /** The processes in the previous sample, keyed by pid and start time, because a pid can be reused. */
  #previous = new Map<string, CpuTimes>();
  /**
   * The time of processes that the latest sample found to have exited, but that no parent's `childrenCpuMs`
   * included. A parent may have reaped them just after its own times were read. The next sample will tell.
   */
  #pendingMs = 0;
  /** The time of exited processes that no parent in the set has reaped. */
  #unreapedMs = 0;

  /**
   * Records a sample, and returns the total CPU time so far, in milliseconds. The caller must read a parent's
   * times before its children's. Otherwise, a child that is reaped between the two reads is counted twice.
   */
  measure(processes: readonly CpuTimes[]): number {
    const current = new Map(processes.map((process) => [processKey(process), process]));
    let liveMs = 0;
    let newlyReapedMs = 0;
    for (const [key, { cpuMs, childrenCpuMs }] of current) {
      liveMs += cpuMs + childrenCpuMs;
      newlyReapedMs += childrenCpuMs - (this.#previous.get(key)?.childrenCpuMs ?? 0);
    }
    let exitedMs = 0;
    for (const [key, { cpuMs, childrenCpuMs }] of this.#previous)
      if (!current.has(key)) exitedMs += cpuMs + childrenCpuMs;

    // `liveMs` already includes `newlyReapedMs`, so the meter must not remember that time as well. It is
    // subtracted from the previous sample's `#pendingMs` first, and any remainder from `exitedMs`.
    const reapedPendingMs = Math.min(this.#pendingMs, newlyReapedMs);
    this.#unreapedMs += this.#pendingMs - reapedPendingMs;
    this.#pendingMs = Math.max(0, exitedMs - (newlyReapedMs - reapedPendingMs));
    this.#previous = current;
    return liveMs + this.#pendingMs + this.#unreapedMs;
  }
}
