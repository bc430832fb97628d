import type { RequestRecord } from "@shimmy/adapters";
import { type PoolState, RESTART_CAUSES } from "@shimmy/worker-pool";
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import manifest from "../../package.json" with { type: "json" };

const DURATION_BUCKETS_SECONDS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

/**
 * The metrics that `/metrics` reports. Label values come from fixed lists, so a client cannot create new
 * series.
 */
export class PrometheusMetrics {
  readonly #registry = new Registry();
  readonly #requests = this.#counter("requests", "Requests that have ended.", "command", "outcome");
  readonly #requestDuration = this.#histogram(
    "request_duration",
    "Time from a request's arrival to its result.",
    "command",
  );
  readonly #queueDuration = this.#histogram("queue_duration", "How long a request waited for a worker.");
  readonly #functionDuration = this.#histogram(
    "function_duration",
    "How long the function ran for a request, including the calls for its params.cases.",
    "command",
  );
  readonly #caseEvaluations = this.#counter("case_evaluations", "Function calls made to evaluate cases.");
  readonly #restarts = this.#counter("worker_restarts", "Workers that had to be replaced.", "cause");
  readonly #workerStartDuration = this.#histogram(
    "worker_start_duration",
    "Time from starting a worker until it was ready.",
  );
  readonly #queueLength = this.#gauge("queue_length", "Requests that are waiting for a worker.");
  readonly #workers = this.#gauge("workers", "Current number of workers.", "state");
  readonly #shimmyMemory = this.#gauge(
    "resident_memory_bytes",
    "Resident memory of shimmy, excluding its workers.",
  );
  readonly #functionInfo = this.#gauge(
    "function_info",
    "Always 1. The label gives the version of the function that was loaded most recently.",
    "function_version",
  );
  readonly #droppedLines = this.#counter(
    "record_dropped_lines",
    "Requests that are missing from the record.",
    "reason",
  );
  /**
   * The workers' memory is measured only if a memory limit is set. This gauge is created at the first
   * measurement, because a gauge that is never set would be reported as 0.
   */
  #workerMemory: Gauge | undefined;

  constructor() {
    // A labelled counter is not reported until it is first incremented, and Prometheus would see no increase
    // in a series that first appears with the value 1. Incrementing by 0 makes these series appear at 0.
    for (const cause of RESTART_CAUSES) this.#restarts.inc({ cause }, 0);
    this.#requests.inc({ command: "eval", outcome: "ok" }, 0);
    const versions = { version: manifest.version, node_version: process.versions.node };
    const help = "Always 1. The labels give the versions of shimmy and of Node.";
    this.#gauge("build_info", help, ...Object.keys(versions)).set(versions, 1);
  }

  recordRequest({ command, outcome, totalMs, usage }: RequestRecord): void {
    this.#requests.inc({ command, outcome });
    this.#requestDuration.observe({ command }, totalMs / 1000);
    if (usage.calls > 0 || usage.queueMs > 0) this.#queueDuration.observe(usage.queueMs / 1000);
    if (usage.calls > 0) this.#functionDuration.observe({ command }, usage.functionMs / 1000);
    // The first call uses the teacher's answer. Each further call tries one of the alternative answers in
    // `params.cases`.
    if (usage.calls > 1) this.#caseEvaluations.inc(usage.calls - 1);
  }

  recordWorkerStart(ms: number): void {
    this.#workerStartDuration.observe(ms / 1000);
  }

  recordWorkerRestart(cause: string): void {
    this.#restarts.inc({ cause });
  }

  recordDroppedLines(count: number, reason: string): void {
    this.#droppedLines.inc({ reason }, count);
  }

  render({ waiting, workers, workerMemoryBytes }: PoolState, functionVersion?: string): Promise<string> {
    this.#functionInfo.reset();
    if (functionVersion) this.#functionInfo.set({ function_version: functionVersion }, 1);
    this.#queueLength.set(waiting);
    for (const [state, count] of Object.entries(workers)) this.#workers.set({ state }, count);
    this.#shimmyMemory.set(process.memoryUsage.rss());
    if (workerMemoryBytes !== undefined) {
      this.#workerMemory ??= this.#gauge(
        "worker_memory_bytes",
        "Resident memory of all workers and their descendants.",
      );
      this.#workerMemory.set(workerMemoryBytes);
    }
    return this.#registry.metrics();
  }

  #counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: `shimmy_${name}_total`, help, labelNames, registers: [this.#registry] });
  }

  #gauge(name: string, help: string, ...labelNames: string[]): Gauge {
    return new Gauge({ name: `shimmy_${name}`, help, labelNames, registers: [this.#registry] });
  }

  #histogram(name: string, help: string, ...labelNames: string[]): Histogram {
    return new Histogram({
      name: `shimmy_${name}_seconds`,
      help,
      labelNames,
      buckets: DURATION_BUCKETS_SECONDS,
      registers: [this.#registry],
    });
  }
}
