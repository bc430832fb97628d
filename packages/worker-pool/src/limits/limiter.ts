import { hasProc, readProcess } from "../process/proc.ts";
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

  /** Throws a SetupError if this machine cannot enforce one of the limits. */
  constructor({ memoryBytes, cpuMs, processes, fileSizeBytes }: WorkerLimits = {}, sandbox?: SandboxOptions) {
    const needsMonitor = Boolean(memoryBytes || cpuMs || processes || sandbox?.cpuSeconds);
    if ((needsMonitor || fileSizeBytes) && process.platform !== "linux")
      throw new SetupError("the workers' limits cannot be enforced: they need Linux");
    // Reading shimmy's own memory use tests that /proc reports real figures.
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
      // The sandbox tool, bubblewrap, has one process that waits for the function. If it creates a pid
      // namespace, it also runs an init process there.
      sandboxProcesses: sandbox ? 1 + Number(sandbox.ownNamespaces.includes("pid")) : 0,
    };
  }

  /** Returns the program wrapped in the file size limit, the only limit that must be set before it starts. */
  wrap<P extends Program>(program: P): P {
    return this.#fileSizeBytes ? withFileSizeLimit(program, this.#fileSizeBytes) : program;
  }

  /** Starts to watch a process. Returns undefined if no limit needs to be monitored. */
  watch(process: WorkerProcess): LimitMonitor | undefined {
    if (!this.#monitoredLimits) return undefined;
    const monitor = new LimitMonitor(process, this.#monitoredLimits);
    this.#monitors.add(monitor);
    void process.allExited.then(() => this.unwatch(monitor));
    return monitor;
  }

  unwatch(monitor: LimitMonitor): void {
    monitor.close();
    this.#monitors.delete(monitor);
  }

  /** The memory of all the workers together. Returns undefined if there is no memory limit. */
  measureMemory(): number | undefined {
    if (!Number.isFinite(this.#monitoredLimits?.memoryBytes)) return undefined;
    return [...this.#monitors].reduce((sum, monitor) => sum + monitor.measureMemory(), 0);
  }
}
