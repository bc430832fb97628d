import { ShimmyError } from "@shimmy/protocol";
import { describeExit, type ExitStatus, type RawReply } from "@shimmy/protocol/internal";
import type { PoolListener } from "../events.ts";
import type { PoolOptions } from "../options.ts";
import { startTimer } from "../timer.ts";
import { remove } from "./remove.ts";
import { StartBackoff } from "./start-backoff.ts";
import type { Lease, PoolState, WorkerState } from "./types.ts";
import { type Priority, WaitQueue } from "./wait-queue.ts";
import { type Call, startError, type Worker, type WorkerFactory } from "./worker.ts";

type PoolConfig = Pick<
  PoolOptions,
  "minWorkers" | "maxWorkers" | "maxRequests" | "maxQueue" | "queueTimeout" | "idleTimeout"
> & { readonly emit: PoolListener };

/** A worker, with the pool's bookkeeping for it. */
interface Entry {
  readonly worker: Worker;
  readonly id: number;
  state: WorkerState;
  /** Whether any call has reached the worker. A worker that exits before then has failed to start. */
  wasCalled: boolean;
  servedRequests: number;
  idleTimer?: NodeJS.Timeout;
  /** Set if the worker has exited by itself. */
  exit?: ExitStatus;
  /** Set when the worker is told to stop. The promise resolves when the worker has stopped. */
  stopped?: Promise<void>;
}

/**
 * Decides how many workers there are, and lends each idle worker to one request at a time. A lease is a
 * request's exclusive use of a worker, and lasts until the request calls `release`.
 */
export class Pool {
  readonly #config: PoolConfig;
  readonly #factory: WorkerFactory;
  readonly #entries: Record<WorkerState, Entry[]> = { starting: [], idle: [], busy: [], stopping: [] };
  readonly #queue: WaitQueue<Lease>;
  readonly #backoff = new StartBackoff(() => this.#reconcile());
  /** The `resolve` functions of the promises that `started` has returned. */
  readonly #startWaiters: (() => void)[] = [];
  /** The phase is `starting` until the first worker is ready. */
  #phase: "starting" | "serving" | "closed" = "starting";
  /** The desired number of workers. Waiting requests raise it. Idle timeouts and failed starts lower it. */
  #targetSize: number;
  #lastId = 0;

  constructor(config: PoolConfig, factory: WorkerFactory) {
    this.#config = config;
    this.#factory = factory;
    this.#queue = new WaitQueue(config.queueTimeout);
    this.#targetSize = Math.max(1, config.minWorkers);
    this.#reconcile();
  }

  get ready(): boolean {
    return this.#phase === "serving" && !this.#unavailableError;
  }

  get state(): PoolState {
    const { starting, idle, busy, stopping } = this.#entries;
    const workers = {
      starting: starting.length,
      idle: idle.length,
      busy: busy.length,
      stopping: stopping.length,
    };
    return { waiting: this.#queue.requestsWithoutWorker, workers };
  }

  /** Resolves as soon as a worker is ready, or as soon as no worker is starting. Never rejects. */
  started(): Promise<void> {
    return new Promise((resolve) => {
      this.#startWaiters.push(resolve);
      this.#notifyStartWaiters();
    });
  }

  /** Returns a lease synchronously if a worker is idle. Throws or rejects if the request cannot be served. */
  acquire(priority: Priority, signal?: AbortSignal): Lease | Promise<Lease> {
    signal?.throwIfAborted();
    if (this.#unavailableError) throw this.#unavailableError;
    const { maxQueue } = this.#config;
    // The pool has room for one request per possible worker, plus `maxQueue` more. So a request that is only
    // waiting for its worker to start does not count against `maxQueue`.
    if (
      priority === "new" &&
      this.#queue.requestsWithoutWorker + this.#entries.busy.length >= maxQueue + this.#maxSize
    ) {
      throw new ShimmyError("OVERLOADED", `the queue is full: ${maxQueue} requests are waiting for a worker`);
    }
    const takesIdleWorker = priority !== "retry" && this.#entries.idle.length > 0;
    const lease = takesIdleWorker ? this.#leaseIdleWorker() : this.#queue.wait(priority, signal);
    this.#reconcile();
    return lease;
  }

  async close(): Promise<void> {
    this.#phase = "closed";
    this.#backoff.reset();
    this.#queue.rejectAll(this.#unavailableError);
    await Promise.all(this.#allEntries.map((entry) => this.#stop(entry)));
    this.#notifyStartWaiters();
    await this.#factory.close();
  }

  kill(): void {
    void this.close();
    for (const { worker } of this.#allEntries) worker.kill();
    this.#factory.kill?.();
  }

  get #allEntries(): Entry[] {
    return Object.values(this.#entries).flat();
  }

  /** The number of workers that have started and are not stopping. A busy worker counts as ready. */
  get #readyCount(): number {
    return this.#entries.idle.length + this.#entries.busy.length;
  }

  get #maxSize(): number {
    return Math.min(this.#config.maxWorkers, this.#factory.maxSupportedWorkers);
  }

  /** The error that every request gets at the moment, if there is one. */
  get #unavailableError(): ShimmyError | undefined {
    if (this.#phase === "closed") return new ShimmyError("UNAVAILABLE", "shimmy is stopping");
    return this.#readyCount === 0 ? this.#backoff.error : undefined;
  }

  /** Taking the most recently used worker by default lets surplus workers reach their idle timeout. */
  #leaseIdleWorker(entry = this.#entries.idle.at(-1) as Entry): Lease {
    this.#setState(entry, "busy");
    return {
      workerId: entry.id,
      call: (call) => this.#call(entry, call),
      isUsable: () => entry.worker.usable,
      isUsed: () => entry.worker.isUsed,
      release: () => {
        if (entry.state !== "busy") return;
        if (entry.wasCalled) entry.servedRequests++;
        if (entry.worker.usable && entry.servedRequests < this.#config.maxRequests) this.#markIdle(entry);
        else this.#replace(entry);
      },
    };
  }

  /** Resolves to undefined if the call never reached the function. */
  async #call(entry: Entry, call: Call): Promise<RawReply | undefined> {
    const wasCalledBefore = entry.wasCalled;
    entry.wasCalled = true;
    // If `close` interrupts a call, the whole request must fail. The call may be checking a case (one of the
    // teacher's alternative answers). If the interruption were reported as a crash, the request could skip
    // that case and return a wrong mark.
    let reply: RawReply | undefined;
    try {
      reply = await entry.worker.call(call);
    } catch (error) {
      if (this.#phase !== "closed") throw error;
    }
    if (this.#phase === "closed") throw this.#unavailableError;
    if (!reply) entry.wasCalled = wasCalledBefore;
    // A worker's first reply proves that the function can start, so earlier failed starts are forgotten.
    else if (!wasCalledBefore) this.#backoff.reset();
    return reply;
  }

  /**
   * Gives idle workers to waiting requests, and starts workers up to the target size. The pool calls this
   * method after any change that could make either step possible.
   */
  #reconcile(): void {
    if (this.#phase === "closed") return;
    const { maxWorkers } = this.#config;
    const { idle, busy, starting, stopping } = this.#entries;
    if (this.#queue.retries > 0) this.#serveRetries();
    while (this.#queue.length > this.#queue.retries && idle.length > 0)
      this.#queue.resolveNext(this.#leaseIdleWorker());
    if (this.#unavailableError) this.#queue.rejectAll(this.#unavailableError);

    // A worker that is still idle is of no use to the requests that are still waiting.
    const demand = this.#queue.length > 0 ? this.#readyCount + this.#queue.length : busy.length;
    this.#targetSize = Math.min(maxWorkers, Math.max(this.#targetSize, demand));
    // While no worker is ready and the function may be unable to start, one attempt at a time is enough.
    const startsOneAtATime =
      this.#readyCount === 0 && (this.#phase === "starting" || this.#backoff.hasFailures);
    // A replacement starts while the old worker is still stopping, so workers that stop slowly could pile up.
    // To prevent this, the number of workers, including stopping ones, is limited to twice `maxWorkers`.
    const allowedSize = Math.min(
      this.#targetSize,
      startsOneAtATime ? 1 : this.#maxSize,
      2 * maxWorkers - stopping.length,
    );
    while (!this.#backoff.isPaused && starting.length + this.#readyCount < allowedSize)
      void this.#startWorker();
    this.#notifyStartWaiters();
  }

  /** Gives unused workers to the requests that need them. If the pool is full, used workers make room. */
  #serveRetries(): void {
    const { idle } = this.#entries;
    for (const entry of idle.filter(({ worker }) => !worker.isUsed).slice(0, this.#queue.retries))
      this.#queue.resolveRetry(this.#leaseIdleWorker(entry));
    if (this.#backoff.error) this.#queue.rejectRetries(this.#backoff.error);
    while (idle[0] && this.#queue.retries > Math.max(0, this.#maxSize - this.#readyCount))
      void this.#stop(idle[0]);
  }

  #notifyStartWaiters(): void {
    const isStillStarting = this.#readyCount === 0 && this.#entries.starting.length > 0;
    if (this.#startWaiters.length === 0 || isStillStarting) return;
    for (const resolve of this.#startWaiters.splice(0)) resolve();
  }

  async #startWorker(): Promise<void> {
    const id = ++this.#lastId;
    const worker = this.#factory.create(id, (exit) => {
      entry.exit = exit;
      // A busy worker is replaced later, when its lease ends. Until then, the pool does not know whether a
      // call reached the worker, and so whether this exit is a failed start.
      if (entry.state === "idle") this.#replace(entry);
    });
    const entry: Entry = { worker, id, state: "starting", wasCalled: false, servedRequests: 0 };
    this.#entries.starting.push(entry);
    try {
      await worker.start();
    } catch (error) {
      if (entry.state === "starting") this.#handleFailedStart(entry, error as ShimmyError);
      return;
    }
    if (entry.state !== "starting") return;
    this.#phase = "serving";
    this.#markIdle(entry);
  }

  #markIdle(entry: Entry): void {
    const { minWorkers, idleTimeout } = this.#config;
    this.#setState(entry, "idle");
    this.#reconcile();
    if (entry.state === "idle" && this.#targetSize > minWorkers)
      entry.idleTimer = startTimer(idleTimeout, () => this.#stopIdleWorker(entry))?.unref();
  }

  #stopIdleWorker(entry: Entry): void {
    if (this.#readyCount <= this.#config.minWorkers) return;
    void this.#stop(entry);
    this.#targetSize = this.#readyCount;
  }

  #replace(entry: Entry): void {
    const { wasCalled, exit } = entry;
    if (!wasCalled) {
      this.#handleFailedStart(
        entry,
        startError(exit ? describeExit(exit) : "closed its connection before its first call", { exit }),
      );
      return;
    }
    // A worker that is still usable is replaced only because it has served `maxRequests` requests. An
    // unusable worker with no recorded cause has lost its connection.
    const { usable, restartCause = "connection" } = entry.worker;
    this.#config.emit({ type: "worker-replaced", cause: usable ? "max_requests" : restartCause });
    // A call reached this worker, so the function can start. Other workers' failed starts must therefore not
    // delay this replacement.
    this.#backoff.reset();
    void this.#stop(entry);
    this.#reconcile();
  }

  #handleFailedStart(entry: Entry, error: ShimmyError): void {
    this.#config.emit({ type: "worker-replaced", cause: "failed_start" });
    const kind = entry.worker.classifyFailedStart?.(error);
    if (kind !== "duplicate") this.#backoff.recordFailure(error, kind === "lasting");
    // After repeated failures, the pool stops trying to grow beyond the workers that it has.
    if (this.#backoff.error) this.#targetSize = Math.max(1, this.#config.minWorkers, this.#readyCount);
    void this.#stop(entry);
    this.#reconcile();
  }

  #stop(entry: Entry): Promise<void> {
    entry.stopped ??= (async () => {
      this.#setState(entry, "stopping");
      await entry.worker.stop();
      remove(this.#entries.stopping, entry);
      this.#reconcile();
    })();
    return entry.stopped;
  }

  #setState(entry: Entry, state: WorkerState): void {
    clearTimeout(entry.idleTimer);
    remove(this.#entries[entry.state], entry);
    this.#entries[state].push(entry);
    entry.state = state;
  }
}
