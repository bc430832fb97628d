import type { RequestRecord } from "@shimmy/adapters";
import type { PoolEvent, PoolState } from "@shimmy/worker-pool";
import type { PrometheusMetrics } from "./prometheus.ts";

/** Updates are applied when this many are queued, or when the metrics are rendered. */
const BATCH_SIZE = 64;

type Update = (metrics: PrometheusMetrics) => void;

/**
 * Queues updates to `PrometheusMetrics` and applies them in batches. The prom-client library is loaded only
 * when the first batch is applied, so the library does not slow down shimmy's start-up.
 */
export class Metrics {
  readonly #pendingUpdates: Update[] = [];
  #prometheus: Promise<PrometheusMetrics> | undefined;

  recordRequest(record: RequestRecord): void {
    this.#enqueue((metrics) => metrics.recordRequest(record));
  }

  recordPoolEvent(event: PoolEvent): void {
    if (event.type === "worker-ready") this.#enqueue((metrics) => metrics.recordWorkerStart(event.startMs));
    else if (event.type === "worker-replaced")
      this.#enqueue((metrics) => metrics.recordWorkerRestart(event.cause));
  }

  recordDroppedLines(count: number, reason: string): void {
    this.#enqueue((metrics) => metrics.recordDroppedLines(count, reason));
  }

  /** Renders all the metrics in Prometheus's text format. */
  async render(state: PoolState, functionVersion?: string): Promise<string> {
    return (await this.#applyPendingUpdates()).render(state, functionVersion);
  }

  #enqueue(update: Update): void {
    if (this.#pendingUpdates.push(update) === BATCH_SIZE) void this.#applyPendingUpdates();
  }

  async #applyPendingUpdates(): Promise<PrometheusMetrics> {
    this.#prometheus ??= import("./prometheus.ts").then(({ PrometheusMetrics }) => new PrometheusMetrics());
    const metrics = await this.#prometheus;
    for (const update of this.#pendingUpdates.splice(0)) update(metrics);
    return metrics;
  }
}
