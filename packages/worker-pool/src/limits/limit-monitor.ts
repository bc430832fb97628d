// Enforces the limits on memory, CPU time and processes by sampling /proc. The kernel's own limits (rlimits)
// are not used, because some evaluation functions run a student's program. The kernel would end only that
// program, and the function might then mark the program's incomplete output.
//
// A "scan" searches all of /proc to find which processes belong to the worker. A "sample" reads what those
// processes are using and checks it against the limits. A sample reuses the last scan when it can.
import type { RestartCause } from "../events.ts";
import { sendSignal } from "../process/group.ts";
import {
  hasRunningThread,
  type ProcessInfo,
  processKey,
  readLastPid,
  rereadProcess,
} from "../process/proc.ts";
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
 * The monitor takes a sample when a call ends, to detect leaked memory or processes. Sampling after every
 * call would slow down a very quick function, so these samples are at least this far apart. This minimum does
 * not apply if, since the last such sample, /proc has been scanned again or any process has started on the
 * machine.
 */
const MIN_END_OF_CALL_SAMPLE_GAP_MS = 25;
/** A scan can miss a process that is still being created, so a scan is reused for at most this long. */
const MAX_SCAN_AGE_MS = 500;
/** How often to sample an idle worker that uses no CPU time, if a call has left a process behind. */
const IDLE_SAMPLE_INTERVAL_MS = 1000;

/** The limits that a monitor enforces. A limit that is off is `Infinity`. */
export interface MonitoredLimits {
  readonly memoryBytes: number;
  readonly processes: number;
  /** The CPU time of all the processes together, for one call. */
  readonly callCpuMs: number;
  /** The CPU time of any one process, over its whole life. */
  readonly processCpuMs: number;
  /** How many processes the sandbox itself runs. They do not count towards the `processes` limit. */
  readonly sandboxProcesses: number;
}

/** What a worker uses when it has just become ready. */
interface Baseline {
  readonly memoryBytes: number;
  /** The `processKey` of each process. */
  readonly processes: ReadonlySet<string>;
}

/** The result of searching all of /proc for the worker's processes. */
interface Scan {
  readonly processes: readonly ProcessInfo[];
  readonly time: number;
  /** The machine's newest pid at the time of the scan. If that pid is still the newest, no process is new. */
  readonly lastPid: number;
  /** When `endCall` last took a sample that used this scan, or `-Infinity` if no such sample was taken. */
  endOfCallSampleTime: number;
}

/** Watches one worker and its descendants, and kills them all if they exceed a limit. */
export class LimitMonitor {
  violation: Violation | undefined;
  /**
   * Why the worker must be replaced before its next call. Either the worker has exceeded a limit, or earlier
   * calls have left it too close to one; see `#findLeak`.
   */
  restartCause: RestartCause | undefined;
  readonly #worker: WorkerProcess;
  readonly #limits: MonitoredLimits;
  readonly #cpuMeter = new CpuMeter();
  /** A worker is `unused` from when it is ready until its first call, and `idle` between calls. */
  #state: "starting" | "unused" | "calling" | "idle" | "closed" = "starting";
  #baseline: Baseline = { memoryBytes: 0, processes: new Set() };
  /** The worker and its descendants that were alive in the latest sample. */
  #processes: ProcessInfo[] = [];
  /** The total CPU time of the worker and its descendants, as of the latest sample. */
  #cpuMs = 0;
  /**
   * The value of `#cpuMs` when the latest call began. CPU time that is used between two calls counts towards
   * the earlier one. The initial value turns off the `callCpuMs` limit until the first call.
   */
  #cpuMsBeforeCall = Number.POSITIVE_INFINITY;
  #sampledAt = 0;
  #lastScan: Scan | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** The delay of the pending timer, if there is one. */
  #timerDelay: number | undefined;

  constructor(worker: WorkerProcess, limits: MonitoredLimits) {
    this.#worker = worker;
    this.#limits = limits;
    this.#schedule(SAMPLE_INTERVAL_MS);
  }

  /** Call this when the worker has started. It records the baseline against which leaks are measured. */
  markReady(): void {
    if (this.#state !== "starting") return;
    this.#sample();
    this.#state = "unused";
    this.#baseline = {
      // `measureMemory` returns a quick overestimate, and measures exactly only if that estimate exceeds the
      // second argument. Up to half of the limit, the estimate is good enough.
      memoryBytes: measureMemory(this.#processes, this.#limits.memoryBytes / 2),
      processes: new Set(this.#processes.map(processKey)),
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
    const now = performance.now();
    const lastPid = readLastPid();
    const wasJustSampled =
      this.#lastScan?.lastPid === lastPid &&
      now - this.#lastScan.endOfCallSampleTime < MIN_END_OF_CALL_SAMPLE_GAP_MS;
    if (wasJustSampled) return;
    this.#sample(lastPid);
    if (this.#lastScan) this.#lastScan.endOfCallSampleTime = now;
  }

  /** Returns the memory that the worker and its descendants use now, in bytes. */
  measureMemory(): number {
    return measureMemory(this.#worker.scan());
  }

  close(): void {
    this.#state = "closed";
    clearTimeout(this.#timer);
  }

  /** The live processes that were not there when the worker became ready. */
  get #laterProcesses(): ProcessInfo[] {
    return this.#processes.filter((process) => !this.#baseline.processes.has(processKey(process)));
  }

  #sample(lastPid = readLastPid()): void {
    if (this.violation) return;
    const processes = this.#readProcesses(lastPid);
    // An empty list means that the processes have exited, or that shimmy has run out of file descriptors. The
    // CPU meter would assume that they had exited, and would count their time again if they reappeared.
    if (processes.length === 0) return;
    this.#processes = processes.filter(({ isAlive }) => isAlive);
    this.#cpuMs = this.#cpuMeter.measure(processes);
    this.#sampledAt = performance.now();
    this.violation = this.#findViolation();
    if (this.violation) {
      this.restartCause = this.violation.restartCause;
      this.#worker.kill();
    } else if (this.#state === "idle") this.restartCause ??= this.#findLeak();
  }

  /** A scan is most of a sample's cost, so a recent scan is reused if no process has been created since. */
  #readProcesses(lastPid: number): ProcessInfo[] {
    const previous = this.#lastScan;
    const time = performance.now();
    // gVisor, a container runtime that Google Cloud Run may use, always reports 0 as the last pid. A new
    // process cannot be detected there, so every sample needs a scan.
    if (previous && lastPid > 0 && lastPid === previous.lastPid && time - previous.time < MAX_SCAN_AGE_MS) {
      return previous.processes.flatMap((process) => rereadProcess(process) ?? []);
    }
    const processes = this.#worker.scan();
    this.#lastScan = { processes, time, lastPid, endOfCallSampleTime: Number.NEGATIVE_INFINITY };
    return processes;
  }

  #findViolation(): Violation | undefined {
    const { memoryBytes, processes, callCpuMs, processCpuMs, sandboxProcesses } = this.#limits;
    if (this.#processes.length - sandboxProcesses > processes) return processesViolation(processes);
    if (this.#cpuMs - this.#cpuMsBeforeCall > callCpuMs) return callCpuViolation(callCpuMs);
    const processOverCpuLimit = this.#processes.find(({ cpuMs }) => cpuMs > processCpuMs);
    if (processOverCpuLimit) {
      // The kernel's own CPU limit would end the process with SIGXCPU, and the error response names that
      // signal. The monitor therefore sends it too.
      sendSignal(processOverCpuLimit.pid, "SIGXCPU");
      return processCpuViolation(processCpuMs);
    }
    // A process that exits during a measurement can make shared pages count twice, so a second measurement
    // must agree.
    const exceedsMemory = (measured: ProcessInfo[]) => measureMemory(measured, memoryBytes) > memoryBytes;
    return exceedsMemory(this.#processes) && exceedsMemory(this.#worker.scan())
      ? memoryViolation(memoryBytes)
      : undefined;
  }

  /**
   * Returns a reason to replace the worker if earlier calls have used up over half of its room under a limit.
   * Every call can therefore use at least the other half. The room is measured from the baseline for memory
   * and processes, and from zero for a process's CPU time.
   */
  #findLeak(): RestartCause | undefined {
    const { memoryBytes, processes, callCpuMs, processCpuMs, sandboxProcesses } = this.#limits;
    const memoryThreshold = (this.#baseline.memoryBytes + memoryBytes) / 2;
    if (measureMemory(this.#processes, memoryThreshold) > memoryThreshold) return "memory";
    // Both process counts include the sandbox's own processes, so those are added to the limit as well.
    if (this.#processes.length > (this.#baseline.processes.size + processes + sandboxProcesses) / 2)
      return "processes";
    if (this.#processes.some(({ cpuMs }) => cpuMs > processCpuMs / 2)) return "cpu_time";
    // A program that a call has left running would use up the next call's CPU time.
    const hasCpuLimit = Number.isFinite(Math.min(callCpuMs, processCpuMs));
    if (hasCpuLimit && this.#laterProcesses.some(({ pid }) => hasRunningThread(pid))) return "cpu_time";
    return undefined;
  }

  /**
   * Schedules the next sample, which may schedule another. Between calls, sampling stops once the worker uses
   * no CPU time, unless a call has left a process behind.
   */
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
      else if (this.#laterProcesses.length > 0) this.#schedule(IDLE_SAMPLE_INTERVAL_MS);
    }, delay).unref();
  }
}
