import type { Random } from "../harness/random.ts";
import type { WorkerMonitor } from "../harness/worker-monitor.ts";

interface Kill {
  /** When the worker was seen to exit. This is infinite until then. */
  exitedAt: number;
}

/**
 * Kills random workers at moments unrelated to any call. Each kill can explain the failure of one request
 * that was in flight at the time.
 */
export class WorkerKiller {
  #count = 0;
  /** Kills that have not yet been used to explain a failure. */
  readonly #unmatched = new Set<Kill>();
  readonly #monitor: WorkerMonitor;
  readonly #random: Random;

  constructor(monitor: WorkerMonitor, random: Random) {
    this.#monitor = monitor;
    this.#random = random;
  }

  get count(): number {
    return this.#count;
  }

  killOne(): void {
    const { liveWorkers } = this.#monitor;
    if (liveWorkers.length === 0) return;
    const worker = this.#random.pick(liveWorkers);
    const kill = { exitedAt: Number.POSITIVE_INFINITY };
    this.#count++;
    this.#unmatched.add(kill);
    worker.kill();
    void this.#monitor.waitForExit(worker).then(() => {
      kill.exitedAt = performance.now();
    });
  }

  /**
   * Whether a kill explains the failure of a request that was sent at `sentAt`. If so, that kill is used up.
   */
  explainsFailure(sentAt: number): boolean {
    const kill = [...this.#unmatched].find(({ exitedAt }) => sentAt <= exitedAt);
    return kill !== undefined && this.#unmatched.delete(kill);
  }
}
