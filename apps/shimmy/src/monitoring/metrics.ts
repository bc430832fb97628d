import type { RequestRecord } from "@shimmy/adapters";
import type { PoolObserver, PoolState } from "@shimmy/worker-pool";
import type { Series } from "./series.ts";

const MOST_UNCOUNTED = 64;

/** Keeps events, and counts them many at a time. That is cheaper, and keeps prom-client out of the start. */
export class Metrics implements PoolObserver {
  readonly #uncounted: ((series: Series) => void)[] = [];
  #series: Promise<Series> | undefined;

  requestEnded(record: RequestRecord): void {
    this.#keep((series) => series.requestEnded(record));
  }

  workerStarted(ms: number): void {
    this.#keep((series) => series.workerStarted(ms));
  }

  workerReplaced(cause: string): void {
    this.#keep((series) => series.workerReplaced(cause));
  }

  /** In Prometheus's text format. */
  async text(state: PoolState): Promise<string> {
    return (await this.#count()).text(state);
  }

  #keep(event: (series: Series) => void): void {
    if (this.#uncounted.push(event) === MOST_UNCOUNTED) void this.#count();
  }

  async #count(): Promise<Series> {
    this.#series ??= import("./series.ts").then(({ Series }) => new Series());
    const series = await this.#series;
    for (const event of this.#uncounted.splice(0)) event(series);
    return series;
  }
}
