import type { Random } from "../harness/random.ts";
import type { Worker, WorkerMonitor } from "../harness/worker-monitor.ts";

/** Allows one request to fail because a process was killed. */
interface Excuse {
  /**
   * The `performance.now()` time by which the killed process and its forks had exited, or Infinity while any
   * of them is still running.
   */
  exitedAt: number;
}

/**
 * Kills random workers during a stress run. The suite cannot know which request a killed worker was handling,
 * so each kill excuses the failure of one request that was sent before the worker exited.
 */
export class WorkerKiller {
  #killCount = 0;
  readonly #unusedExcuses = new Set<Excuse>();
  readonly #monitor: WorkerMonitor;
  readonly #random: Random;

  constructor(monitor: WorkerMonitor, random: Random) {
    this.#monitor = monitor;
    this.#random = random;
  }

  get killCount(): number {
    return this.#killCount;
  }

  killRandomWorker(): void {
    const workers = this.#monitor.liveWorkers.filter(({ isForkParent }) => !isForkParent);
    if (workers.length > 0) this.#kill(this.#random.pick(workers), 1);
  }

  /**
   * Kills the process from which the workers are forked. The workers may die with it, so this kill can
   * excuse one failed request for each worker.
   */
  killParent(workerCount: number): void {
    const parent = this.#monitor.liveWorkers.find(({ isForkParent }) => isForkParent);
    if (parent) this.#kill(parent, workerCount);
  }

  /**
   * Whether a kill excuses the failure of a request that was sent at `sentAt`. If so, one excuse is used up.
   */
  excusesFailure(sentAt: number): boolean {
    const excuse = [...this.#unusedExcuses].find(({ exitedAt }) => sentAt <= exitedAt);
    return excuse !== undefined && this.#unusedExcuses.delete(excuse);
  }

  #kill(target: Worker, maxFailures: number): void {
    const excuses = Array.from({ length: maxFailures }, () => ({ exitedAt: Number.POSITIVE_INFINITY }));
    this.#killCount++;
    for (const excuse of excuses) this.#unusedExcuses.add(excuse);
    target.kill();
    void this.#waitForExitWithForks(target).then(() => {
      for (const excuse of excuses) excuse.exitedAt = performance.now();
    });
  }

  async #waitForExitWithForks(target: Worker): Promise<void> {
    await this.#monitor.waitForExit(target);
    const forks = this.#monitor.liveWorkers.filter(({ forkedFrom }) => forkedFrom === target.pid);
    await Promise.all(forks.map((fork) => this.#monitor.waitForExit(fork)));
  }
}
