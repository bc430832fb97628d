import { hasProc, readProcess, showsNoSharedMemory } from "../process/proc.ts";
import type { Program } from "../process/program.ts";
import type { WorkerProcess } from "../process/worker-process.ts";
import type { SandboxOptions } from "../sandbox/options.ts";
import { SetupError } from "../setup-error.ts";
import { checkFileSizeLimit, withFileSizeLimit } from "./file-size.ts";
import { LimitMonitor, type MonitoredLimits } from "./limit-monitor.ts";
import type { WorkerLimits } from "./options.ts";

/** Applies the workers' limits, and the sandbox's limit on CPU time, to each new process of the function. */
export class Limiter {
  readonly #fileSizeBytes: number | undefined;
  readonly #monitoredLimits: MonitoredLimits | undefined;
  readonly #monitors = new Set<LimitMonitor>();
  #hasCheckedFork = false;

  /** Throws a SetupError if this machine cannot enforce one of the limits. */
  constructor({ memoryBytes, cpuMs, processes, fileSizeBytes }: WorkerLimits = {}, sandbox?: SandboxOptions) {
    const needsMonitor = Boolean(memoryBytes || cpuMs || processes || sandbox?.cpuSeconds);
    if ((needsMonitor || fileSizeBytes) && process.platform !== "linux")
      throw new SetupError("the workers' limits cannot be enforced: they need Linux");
    // If /proc shows no memory use for shimmy itself, its figures for the workers cannot be trusted either.
    if (needsMonitor && !(hasProc && readProcess(process.pid)?.residentPages))
      throw new SetupError("the workers' limits cannot be enforced: /proc does not show shimmy's processes");
    if (fileSizeBytes) checkFileSizeLimit(fileSizeBytes);

    this.#fileSizeBytes = fileSizeBytes;
    if (!needsMonitor) return;
    this.#monitoredLimits = {
      memoryBytes: memoryBytes || Number.POSITIVE_INFINITY,
      processes: processes || Number.POSITIVE_INFINITY,
      callCpuMs: cpuMs || Number.POSITIVE_INFINITY,
      processCpuMs: (sandbox?.cpuSeconds || Number.POSITIVE_INFINITY) * 1000,
      // The sandbox tool, bubblewrap, has one process that waits for the function. If the sandbox has its own
      // pid namespace, bubblewrap also runs an init process there.
      sandboxProcesses: sandbox ? 1 + Number(sandbox.ownNamespaces.includes("pid")) : 0,
    };
  }

  /** Wraps the program in a shell that sets the file size limit, if any. `watch` enforces other limits. */
  wrap<P extends Program>(program: P): P {
    return this.#fileSizeBytes ? withFileSizeLimit(program, this.#fileSizeBytes) : program;
  }

  /** Starts to monitor a worker. Returns undefined if no limit needs to be monitored. */
  watch(worker: WorkerProcess): LimitMonitor | undefined {
    if (!this.#monitoredLimits) return undefined;
    const monitor = new LimitMonitor(worker, this.#monitoredLimits);
    this.#monitors.add(monitor);
    void worker.treeExited.then(() => this.unwatch(monitor));
    return monitor;
  }

  /**
   * A new fork shares nearly all its memory with its parent. Warns if /proc does not show this for the first
   * fork, because the memory limit is then reached too soon.
   */
  checkFork(pid: number, warn: (message: string) => void): void {
    if (this.#hasCheckedFork || !Number.isFinite(this.#monitoredLimits?.memoryBytes)) return;
    this.#hasCheckedFork = true;
    if (!showsNoSharedMemory(pid)) return;
    warn(
      "this system does not report shared memory, as on gVisor, so forked workers may appear to exceed the " +
        "memory limit; raise the limit or, on Cloud Run, use the second generation execution environment",
    );
  }

  unwatch(monitor: LimitMonitor): void {
    monitor.close();
    this.#monitors.delete(monitor);
  }

  /** Returns the total memory of the monitored workers in bytes, or undefined if there is no memory limit. */
  measureMemory(): number | undefined {
    if (!Number.isFinite(this.#monitoredLimits?.memoryBytes)) return undefined;
    return [...this.#monitors].reduce((sum, monitor) => sum + monitor.measureMemory(), 0);
  }
}
