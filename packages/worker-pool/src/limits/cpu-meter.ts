import type { ProcessInfo } from "../process/proc.ts";

type CpuTimes = Pick<ProcessInfo, "pid" | "startTime" | "cpuMs" | "childrenCpuMs">;

/**
 * Adds up the CPU time of a changing set of processes. When a process exits, the kernel adds its time to the parent
 * that waits for it. If no process in the set does so, its time would disappear, so the meter keeps it.
 */
export class CpuMeter {
  #previous = new Map<string, CpuTimes>();
  /** The time of processes that have just exited. A parent's time may include it by the next sample. */
  #pendingMs = 0;
  /** The time of exited processes that no parent in the set has waited for. */
  #keptMs = 0;

  /** Takes a sample, and returns the total CPU time so far. Each parent must have been read before its children. */
  measure(processes: readonly CpuTimes[]): number {
    const current = new Map(processes.map((process) => [`${process.pid}@${process.startTime}`, process]));
    let liveMs = 0;
    let waitedForMs = 0;
    for (const [key, { cpuMs, childrenCpuMs }] of current) {
      liveMs += cpuMs + childrenCpuMs;
      waitedForMs += childrenCpuMs - (this.#previous.get(key)?.childrenCpuMs ?? 0);
    }
    let exitedMs = 0;
    for (const [key, { cpuMs, childrenCpuMs }] of this.#previous)
      if (!current.has(key)) exitedMs += cpuMs + childrenCpuMs;

    const settledMs = Math.min(this.#pendingMs, waitedForMs);
    this.#keptMs += this.#pendingMs - settledMs;
    this.#pendingMs = Math.max(0, exitedMs - (waitedForMs - settledMs));
    this.#previous = current;
    return liveMs + this.#pendingMs + this.#keptMs;
  }
}
