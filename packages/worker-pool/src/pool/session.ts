import {
  type CallOptions,
  type JsonChunks,
  type RawReply,
  type RequestContext,
  type Session,
  WorkerUsage,
} from "@shimmy/protocol/internal";
import type { Pool } from "./pool.ts";
import type { Lease } from "./types.ts";
import { type Call, startError, UsedWorkerExitError } from "./worker.ts";

/**
 * A call that never reached the function is retried, for example if the worker had already exited. The queued
 * calls fail once they have needed more than this many retries in total.
 */
const MAX_RETRIES = 64;
const SESSION_CLOSED = new Error("the request has ended");

/** A call that has not finished, with the functions that settle its promise. */
interface Job {
  readonly call: Call;
  readonly resolve: (reply: RawReply) => void;
  readonly reject: (reason: unknown) => void;
  readonly signal: AbortSignal | undefined;
  /** `due` means that a used worker exited during the call, which must now run on an unused worker. */
  retry: "forbidden" | "allowed" | "due";
  /** Cancels the job's wait for a spare worker. */
  spareWorkerWait: AbortController | undefined;
}

/**
 * Runs one request's calls. A request can make several calls, for example one for each alternative answer in
 * `params.cases`. The session leases one worker (its "own worker"), and runs the calls there one at a time.
 * The session keeps that worker between calls, so that later calls do not wait behind other requests.
 *
 * If `usesSpareWorkers` is true, queued calls may also run in parallel on spare workers, which are idle
 * workers that no other request is waiting for.
 */
export class PoolSession implements Session {
  readonly #pool: Pool;
  readonly #context: RequestContext;
  readonly #usage: WorkerUsage;
  readonly #usesSpareWorkers: boolean;
  readonly #queuedJobs = new Set<Job>();
  /**
   * A request is `admitted` once it has had a worker. From then on, the pool's `maxQueue` and `queueTimeout`
   * do not apply to the request.
   */
  #state: "new" | "admitted" | "closed" = "new";
  /** The session's exclusive use of its own worker. */
  #lease: Lease | undefined;
  #isRunningQueuedJobs = false;
  #runningCalls = 0;
  /**
   * `usage.functionMs` includes the calls' running time up to this moment. Measuring from here ensures that
   * time during which several calls run is counted only once.
   */
  #measuredUntil = 0;

  constructor(pool: Pool, context: RequestContext, usesSpareWorkers: boolean) {
    this.#pool = pool;
    this.#context = context;
    this.#usage = context.usage ?? new WorkerUsage();
    this.#usesSpareWorkers = usesSpareWorkers;
  }

  /** `signal` cancels the call if it has not started yet. */
  call(method: string, payload: JsonChunks, signal?: AbortSignal, options?: CallOptions): Promise<RawReply> {
    return new Promise((resolve, reject) => {
      const isConcurrent = this.#queuedJobs.size + this.#runningCalls > 0;
      const job: Job = {
        call: { method, payload, request: this.#context },
        resolve,
        reject,
        signal,
        retry: options?.retriesOnNewWorker ? "allowed" : "forbidden",
        spareWorkerWait: undefined,
      };
      this.#queuedJobs.add(job);
      signal?.addEventListener("abort", () => this.#dequeue(job) && reject(signal.reason), { once: true });
      if (!this.#isRunningQueuedJobs) void this.#runQueuedJobs();
      if (isConcurrent && this.#usesSpareWorkers && this.#queuedJobs.has(job))
        void this.#runOnSpareWorker(job);
    });
  }

  /** Rejects the queued calls. A running call is allowed to finish, so that its worker can be reused. */
  close(): void {
    this.#state = "closed";
    this.#rejectQueuedJobs(SESSION_CLOSED);
    if (!this.#isRunningQueuedJobs) this.#releaseLease();
  }

  /** Runs the queued jobs on the session's own worker, and replaces that worker if it becomes unusable. */
  async #runQueuedJobs(): Promise<void> {
    this.#isRunningQueuedJobs = true;
    let retries = 0;
    try {
      while (this.#queuedJobs.size > 0) {
        this.#context.signal.throwIfAborted();
        const retry = [...this.#queuedJobs].find((job) => job.retry === "due");
        if (!this.#lease?.isUsable() || (retry && this.#lease.isUsed())) {
          this.#releaseLease();
          const priority = retry ? "retry" : this.#state === "new" ? "new" : "admitted";
          const lease = this.#pool.acquire(priority, this.#context.signal);
          this.#lease = lease instanceof Promise ? await this.#waitForLease(lease) : lease;
          if (this.#state === "new") this.#state = "admitted";
        }
        // A retry that became due during the wait is left for the next pass, which checks the worker.
        const job = retry ?? [...this.#queuedJobs].find((each) => each.retry !== "due");
        if (job && !(await this.#run(job, this.#lease)) && ++retries > MAX_RETRIES) {
          throw startError("does not take calls");
        }
      }
    } catch (error) {
      this.#rejectQueuedJobs(error);
    }
    this.#isRunningQueuedJobs = false;
    // Releasing an unusable worker now lets the pool start its replacement sooner.
    if (this.#state === "closed" || !this.#lease?.isUsable()) this.#releaseLease();
  }

  async #waitForLease(lease: Promise<Lease>): Promise<Lease> {
    const start = performance.now();
    try {
      return await lease;
    } finally {
      this.#usage.queueMs += performance.now() - start;
    }
  }

  async #runOnSpareWorker(job: Job): Promise<void> {
    job.spareWorkerWait = new AbortController();
    const { signal } = job.spareWorkerWait;
    // If there is no spare worker, the job runs on the session's own.
    const lease = await (async () => this.#pool.acquire("spare", signal))().catch(() => undefined);
    if (lease && !this.#context.signal.aborted) await this.#run(job, lease);
    lease?.release();
    // `#run` may have queued the job again after `#runQueuedJobs` had finished.
    if (this.#queuedJobs.size > 0 && !this.#isRunningQueuedJobs) void this.#runQueuedJobs();
  }

  /**
   * Runs a job, unless it has already been started or cancelled. Resolves to false only if the call was tried
   * but never reached the function. The job is then queued again, or rejected if the session is closed. A job
   * whose retry has become due is also queued again.
   */
  async #run(job: Job, lease: Lease): Promise<boolean> {
    if (!this.#dequeue(job)) return true;
    if (this.#runningCalls++ === 0) this.#measuredUntil = performance.now();
    this.#usage.calls++;
    this.#usage.worker ??= lease.workerId;
    this.#context.progress?.starting();
    try {
      const reply = await lease.call(job.call);
      if (reply) job.resolve(reply);
      else if (this.#state === "closed") job.reject(SESSION_CLOSED);
      else this.#queuedJobs.add(job);
      if (!reply) this.#usage.calls--;
      return reply !== undefined;
    } catch (error) {
      const isWanted = this.#state !== "closed" && !job.signal?.aborted;
      if (error instanceof UsedWorkerExitError && job.retry === "allowed" && isWanted) {
        job.retry = "due";
        this.#queuedJobs.add(job);
      } else job.reject(error);
      return true;
    } finally {
      const now = performance.now();
      this.#usage.functionMs += now - this.#measuredUntil;
      this.#measuredUntil = now;
      this.#runningCalls--;
    }
  }

  /** Removes a job from `#queuedJobs`. Returns false if the job has already been started or cancelled. */
  #dequeue(job: Job): boolean {
    job.spareWorkerWait?.abort();
    return this.#queuedJobs.delete(job);
  }

  #rejectQueuedJobs(reason: unknown): void {
    for (const job of this.#queuedJobs) if (this.#dequeue(job)) job.reject(reason);
  }

  #releaseLease(): void {
    this.#lease?.release();
    this.#lease = undefined;
  }
}
