import type { RequestRecord } from "@shimmy/adapters";
import { type PoolState, RESTART_CAUSES } from "@shimmy/worker-pool";
import { Counter, Gauge, Histogram, Registry } from "prom-client";

const SECONDS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

/** What `/metrics` reports. Every label's values come from a fixed list. */
export class Series {
  readonly #registry = new Registry();
  readonly #requests = this.#counter("requests", "Requests that have ended.", "command", "outcome");
  readonly #total = this.#histogram("request_duration", "From a request's arrival to its result.", "command");
  readonly #queue = this.#histogram("queue_duration", "How long a request waited for a worker.");
  readonly #function = this.#histogram(
    "function_duration",
    "How long the function ran for a request, cases included.",
    "command",
  );
  readonly #cases = this.#counter("case_evaluations", "Calls that were made for cases.");
  readonly #restarts = this.#counter("worker_restarts", "Workers that had to be replaced.", "cause");
  readonly #startUp = this.#histogram("worker_start_duration", "From starting a worker until it was ready.");
  readonly #queueLength = this.#gauge("queue_length", "Requests that wait for a worker.");
  readonly #workers = this.#gauge("workers", "Workers now.", "state");
  readonly #memory = this.#gauge("resident_memory_bytes", "shimmy's own memory, without its workers.");

  constructor() {
    // A series that begins at 1 shows no increase, so the first of each would go unnoticed.
    for (const cause of RESTART_CAUSES) this.#restarts.inc({ cause }, 0);
    this.#requests.inc({ command: "eval", outcome: "ok" }, 0);
  }

  requestEnded({ command, outcome, totalMs, usage }: RequestRecord): void {
    this.#requests.inc({ command, outcome });
    this.#total.observe({ command }, totalMs / 1000);
    if (usage.calls > 0 || usage.queueMs > 0) this.#queue.observe(usage.queueMs / 1000);
    if (usage.calls > 0) this.#function.observe({ command }, usage.functionMs / 1000);
    if (usage.calls > 1) this.#cases.inc(usage.calls - 1);
  }

  workerStarted(ms: number): void {
    this.#startUp.observe(ms / 1000);
  }

  workerReplaced(cause: string): void {
    this.#restarts.inc({ cause });
  }

  text({ waiting, workers }: PoolState): Promise<string> {
    this.#queueLength.set(waiting);
    for (const [state, count] of Object.entries(workers)) this.#workers.set({ state }, count);
    this.#memory.set(process.memoryUsage.rss());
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
      buckets: SECONDS,
      registers: [this.#registry],
    });
  }
}
