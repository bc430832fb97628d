// Enforces the limits on memory, CPU time and processes by sampling /proc. The kernel's own limits would end a
// student's program without the function knowing why, and the function might then mark the program's incomplete
// output.
import type { RestartCause } from "../events.ts";
import { sendSignal } from "../process/group.ts";
import { hasRunningThread, type ProcessInfo, readLastPid, readProcess } from "../process/proc.ts";
import type { WorkerProcess } from "../process/worker-process.ts";
import { CpuMeter } from "./cpu-meter.ts";
import { measureMemory } from "./memory.ts";
import {
  callCpuViolation,
  memoryViolation,
  processCpuViolation,
  processesViolation,
  type Violation,
} from "./violation.ts";

const SAMPLE_INTERVAL_MS = 100;
/**
 * A sample after every call would slow down a very quick function. So a call ends without one if an earlier call
 * ended with one this recently, and no process has been created since.
 */
const FRESH_CHECK_MS = 25;
/** A scan can miss a process that is still being created, so it is repeated at least this often. */
const MAX_SCAN_AGE_MS = 500;
/** How often to sample an idle worker that has leftover processes but is using no CPU time. */
const QUIET_INTERVAL_MS = 1000;

/** The limits that a monitor enforces. A limit that is off is `Infinity`. */
export interface MonitoredLimits {
  readonly memoryBytes: number;
  readonly processes: number;
  /** The CPU time of all the processes together, for one call. */
  readonly callCpuMs: number;
  /** The CPU time of any one process, over its whole life. */
  readonly processCpuMs: number;
  /** How many of the processes belong to the sandbox, and do not count. */
  readonly sandboxProcesses: number;
}

/** What a worker uses when it has just become ready. */
interface Baseline {
  readonly memoryBytes: number;
  readonly pids: ReadonlySet<number>;
}

/** Watches one worker and its descendants, and kills them all if they exceed a limit. */
export class LimitMonitor {
  violation: Violation | undefined;
  /** Set when the worker must not take another call, because of a violation or of what earlier calls left behind. */
  restartCause: RestartCause | undefined;
  readonly #process: WorkerProcess;
  readonly #limits: MonitoredLimits;
  readonly #cpuMeter = new CpuMeter();
  /** A worker is `unused` from when it is ready until its first call, and `idle` between calls. */
  #state: "starting" | "unused" | "calling" | "idle" | "closed" = "starting";
  #baseline: Baseline = { memoryBytes: 0, pids: new Set() };
  #processes: ProcessInfo[] = [];
  #cpuMs = 0;
  /**
   * The total CPU time when the latest call began, so time used between calls counts towards the earlier call.
   * The initial value exempts the time that the worker takes to start.
   */
  #cpuMsBeforeCall = Number.POSITIVE_INFINITY;
  #sampledAt = 0;
  #lastScan: { time: number; lastPid: number; processes: ProcessInfo[] } | undefined;
  /** When a call last ended with a sample, and the newest pid on the machine at that moment. */
  #leakCheck: { time: number; lastPid: number } | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** The delay of the pending timer, if there is one. */
  #timerDelay: number | undefined;

  constructor(process: WorkerProcess, limits: MonitoredLimits) {
    this.#process = process;
    this.#limits = limits;
    this.#schedule(SAMPLE_INTERVAL_MS);
  }

  /** Call this when the worker has started. It records the baseline against which leaks are measured. */
  markReady(): void {
    if (this.#state !== "starting") return;
    this.#sample();
    this.#state = "unused";
    this.#baseline = {
      memoryBytes: measureMemory(this.#processes, this.#limits.memoryBytes / 2),
      pids: new Set(this.#processes.map(({ pid }) => pid)),
    };
  }

  /** Call this before each call, and then check `restartCause`. */
  beginCall(): void {
    if (this.#state === "closed") return;
    if (this.#state !== "starting" && performance.now() - this.#sampledAt > SAMPLE_INTERVAL_MS)
      this.#sample();
    this.#state = "calling";
    this.#cpuMsBeforeCall = this.#cpuMs;
    if (this.#timerDelay !== SAMPLE_INTERVAL_MS) this.#schedule(SAMPLE_INTERVAL_MS);
  }

  endCall(): void {
    if (this.#state !== "calling") return;
    this.#state = "idle";
    const [previous, time, lastPid] = [this.#leakCheck, performance.now(), readLastPid()];
    if (previous && time - previous.time < FRESH_CHECK_MS && lastPid === previous.lastPid) return;
    this.#leakCheck = { time, lastPid };
    this.#sample();
  }

  measureMemory(): number {
    return measureMemory(this.#process.scan());
  }

  close(): void {
    this.#state = "closed";
    clearTimeout(this.#timer);
  }

  #sample(): void {
    if (this.violation) return;
    const processes = this.#readProcesses();
    // A scan is also empty when shimmy has run out of file descriptors. The CPU meter would conclude that the
    // processes had exited, and would count their time again when they reappeared.
    if (processes.length === 0) return;
    this.#processes = processes.filter(({ isAlive }) => isAlive);
    this.#cpuMs = this.#cpuMeter.measure(processes);
    this.#sampledAt = performance.now();
    this.violation = this.#findViolation();
    if (this.violation) {
      this.restartCause = this.violation.restartCause;
      this.#process.kill();
    } else if (this.#state === "idle") this.restartCause ??= this.#findLeak();
  }

  /** Listing /proc is most of a sample's cost, so it is skipped if no process has been created since the last scan. */
  #readProcesses(): ProcessInfo[] {
    const [previous, time, lastPid] = [this.#lastScan, performance.now(), readLastPid()];
    // gVisor always reports 0 as the last pid.
    if (previous && lastPid > 0 && lastPid === previous.lastPid && time - previous.time < MAX_SCAN_AGE_MS) {
      return previous.processes.flatMap(({ pid }) => readProcess(pid) ?? []);
    }
    this.#lastScan = { time, lastPid, processes: this.#process.scan() };
    return this.#lastScan.processes;
  }

  #findViolation(): Violation | undefined {
    const { memoryBytes, processes, callCpuMs, processCpuMs, sandboxProcesses } = this.#limits;
    if (this.#processes.length - sandboxProcesses > processes) return processesViolation(processes);
    if (this.#cpuMs - this.#cpuMsBeforeCall > callCpuMs) return callCpuViolation(callCpuMs);
    const overLimit = this.#processes.find(({ cpuMs }) => cpuMs > processCpuMs);
    if (overLimit) {
      // The kernel's own CPU limit sends this signal, and the error response names it.
      sendSignal(overLimit.pid, "SIGXCPU");
      return processCpuViolation(processCpuMs);
    }
    // A process that exits during a measurement can make shared pages count twice, so a second measurement
    // must agree.
    const isOver = (measured: ProcessInfo[]) => measureMemory(measured, memoryBytes) > memoryBytes;
    return isOver(this.#processes) && isOver(this.#process.scan()) ? memoryViolation(memoryBytes) : undefined;
  }

  /**
   * Checks what earlier calls have left behind. A worker is replaced once it is halfway from its baseline to a
   * limit, so that every call can use at least the other half.
   */
  #findLeak(): RestartCause | undefined {
    const { memoryBytes, processes, callCpuMs, processCpuMs, sandboxProcesses } = this.#limits;
    const { pids } = this.#baseline;
    const memoryThreshold = (this.#baseline.memoryBytes + memoryBytes) / 2;
    if (measureMemory(this.#processes, memoryThreshold) > memoryThreshold) return "memory";
    if (this.#processes.length > (pids.size + processes + sandboxProcesses) / 2) return "processes";
    if (this.#processes.some(({ cpuMs }) => cpuMs > processCpuMs / 2)) return "cpu_time";
    // A program that a call has left running would use up the next call's CPU time.
    const hasCpuLimit = Number.isFinite(Math.min(callCpuMs, processCpuMs));
    if (hasCpuLimit && this.#processes.some(({ pid }) => !pids.has(pid) && hasRunningThread(pid)))
      return "cpu_time";
    return undefined;
  }

  /** Between calls, sampling stops once the worker uses no CPU time, unless a call has left a process behind. */
  #schedule(delay: number): void {
    clearTimeout(this.#timer);
    this.#timerDelay = delay;
    this.#timer = setTimeout(() => {
      this.#timerDelay = undefined;
      const cpuMsBefore = this.#cpuMs;
      this.#sample();
      if (this.violation) return;
      const isWorking = this.#state === "starting" || this.#state === "calling" || this.#cpuMs > cpuMsBefore;
      if (isWorking) this.#schedule(SAMPLE_INTERVAL_MS);
      else if (this.#processes.some(({ pid }) => !this.#baseline.pids.has(pid)))
        this.#schedule(QUIET_INTERVAL_MS);
    }, delay).unref();
  }
}
