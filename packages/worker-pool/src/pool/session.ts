import { type JsonPieces, type Reply, type RequestContext, type Session, Usage } from "@shimmy/protocol";
import { type Call, cannotStart } from "../workers/worker.ts";
import type { Lease, Pool } from "./pool.ts";

/** Each miss means that a worker was found dead, so more than a few means that none will do. */
const MOST_MISSES = 64;
const ENDED = new Error("the request has ended");

interface Job {
  readonly call: Call;
  readonly resolve: (reply: Reply) => void;
  readonly reject: (reason: unknown) => void;
  /** Ends the job's wait for a spare worker. */
  spare: AbortController | undefined;
}

/**
 * One request's calls. They run in order on the request's own worker, which it keeps to the end, so that
 * load cannot refuse a case. Calls made side by side may also run on workers that nobody waits for.
 */
export class PoolSession implements Session {
  readonly #pool: Pool;
  readonly #context: RequestContext;
  readonly #usage: Usage;
  readonly #usesSpares: boolean;
  readonly #waiting = new Set<Job>();
  #own: Lease | undefined;
  #running = 0;
  /** The time up to which running calls are in `functionMs`. */
  #countedUntil = 0;
  #admitted = false;
  #draining = false;
  #closed = false;

  constructor(pool: Pool, context: RequestContext, usesSpares: boolean) {
    this.#pool = pool;
    this.#context = context;
    this.#usage = context.usage ?? new Usage();
    this.#usesSpares = usesSpares;
  }

  call(method: string, payload: JsonPieces, unneeded?: AbortSignal): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const call = { method, payload, request: this.#context };
      const hasCompany = this.#waiting.size + this.#running > 0;
      const job: Job = { call, resolve, reject, spare: undefined };
      this.#waiting.add(job);
      unneeded?.addEventListener("abort", () => this.#take(job) && reject(unneeded.reason), { once: true });
      if (!this.#draining) void this.#drain();
      if (hasCompany && this.#usesSpares && this.#waiting.has(job)) void this.#runOnSpare(job);
    });
  }

  /** A call that is running finishes first, so that its worker stays warm. */
  close(): void {
    this.#closed = true;
    this.#failWaiting(ENDED);
    if (!this.#draining) this.#releaseOwn();
  }

  async #drain(): Promise<void> {
    this.#draining = true;
    let misses = 0;
    try {
      while (this.#waiting.size > 0) {
        this.#context.signal.throwIfAborted();
        if (!this.#own?.isUsable()) {
          this.#releaseOwn();
          const lease = this.#pool.acquire(this.#admitted ? "admitted" : "new", this.#context.signal);
          this.#own = lease instanceof Promise ? await this.#waitFor(lease) : lease;
          this.#admitted = true;
        }
        const [job] = this.#waiting;
        if (job && !(await this.#run(job, this.#own)) && ++misses > MOST_MISSES) {
          throw cannotStart("does not take calls");
        }
      }
    } catch (error) {
      this.#failWaiting(error);
    }
    this.#draining = false;
    // The pool starts the successor of a lost worker as soon as it hears of it.
    if (this.#closed || !this.#own?.isUsable()) this.#releaseOwn();
  }

  async #waitFor(lease: Promise<Lease>): Promise<Lease> {
    const askedAt = performance.now();
    try {
      return await lease;
    } finally {
      this.#usage.queueMs += performance.now() - askedAt;
    }
  }

  async #runOnSpare(job: Job): Promise<void> {
    job.spare = new AbortController();
    const lease = await this.#pool.acquireOrNot("spare", job.spare.signal);
    if (lease && !this.#context.signal.aborted) await this.#run(job, lease);
    lease?.release();
    if (this.#waiting.size > 0 && !this.#draining) void this.#drain();
  }

  /** False if the call never left shimmy, and waits again. */
  async #run(job: Job, lease: Lease): Promise<boolean> {
    if (!this.#take(job)) return true;
    if (this.#running++ === 0) this.#countedUntil = performance.now();
    this.#usage.calls++;
    this.#usage.worker ??= lease.number;
    this.#context.progress?.starting();
    try {
      const reply = await lease.call(job.call);
      if (reply) job.resolve(reply);
      else if (this.#closed) job.reject(ENDED);
      else this.#waiting.add(job);
      if (!reply) this.#usage.calls--;
      return reply !== undefined;
    } catch (error) {
      job.reject(error);
      return true;
    } finally {
      const now = performance.now();
      this.#usage.functionMs += now - this.#countedUntil;
      this.#countedUntil = now;
      this.#running--;
    }
  }

  #take(job: Job): boolean {
    job.spare?.abort();
    return this.#waiting.delete(job);
  }

  #failWaiting(reason: unknown): void {
    for (const job of this.#waiting) if (this.#take(job)) job.reject(reason);
  }

  #releaseOwn(): void {
    this.#own?.release();
    this.#own = undefined;
  }
}
