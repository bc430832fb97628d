import { ShimmyError } from "@shimmy/protocol";
import { formatMs, startTimer } from "../timer.ts";
import { remove } from "./remove.ts";

/**
 * The kinds of waiter, from the highest priority to the lowest:
 * - `retry`: a request that needs a worker that has served no call.
 * - `admitted`: a request whose worker became unusable, and which needs another.
 * - `new`: a request that has not had a worker yet.
 * - `spare`: a request that has a worker, and wants an extra worker to run two calls in parallel.
 */
export type Priority = "retry" | "admitted" | "new" | "spare";

interface Waiter<T> {
  readonly priority: Priority;
  readonly resolve: (value: T) => void;
  readonly reject: (reason: unknown) => void;
  /** Cancels the waiter's timer and its abort listener. */
  readonly dispose: () => void;
}

/**
 * The callers that are waiting for a worker, ordered by priority and then by arrival. `T` is the value that a
 * caller receives when its turn comes.
 */
export class WaitQueue<T> {
  readonly #timeoutMs: number;
  readonly #waiters: Record<Priority, Waiter<T>[]> = { retry: [], admitted: [], new: [], spare: [] };

  /** `timeoutMs` is the longest wait for a `new` request. The other priorities have no timeout. */
  constructor(timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
  }

  get length(): number {
    return this.requestsWithoutWorker + this.#waiters.spare.length;
  }

  /** The number of waiters, not counting those that only want a spare worker. */
  get requestsWithoutWorker(): number {
    return this.retries + this.#waiters.admitted.length + this.#waiters.new.length;
  }

  /** The number of waiters that need a worker that has served no call. */
  get retries(): number {
    return this.#waiters.retry.length;
  }

  wait(priority: Priority, signal?: AbortSignal): Promise<T> {
    return new Promise((resolve, reject) => {
      const onAbort = () => this.#remove(waiter).reject(signal?.reason);
      const onTimeout = () => this.#remove(waiter).reject(this.#timeoutError());
      const timer = priority === "new" ? startTimer(this.#timeoutMs, onTimeout) : undefined;
      const dispose = () => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", onAbort);
      };
      const waiter = { priority, resolve, reject, dispose };
      this.#waiters[priority].push(waiter);
      signal?.addEventListener("abort", onAbort);
    });
  }

  resolveRetry(value: T): void {
    const [next] = this.#waiters.retry;
    if (next) this.#remove(next).resolve(value);
  }

  /** Resolves the first waiter that accepts any worker. */
  resolveNext(value: T): void {
    const next = this.#waiters.admitted[0] ?? this.#waiters.new[0] ?? this.#waiters.spare[0];
    if (next) this.#remove(next).resolve(value);
  }

  rejectRetries(reason: unknown): void {
    for (const waiter of [...this.#waiters.retry]) this.#remove(waiter).reject(reason);
  }

  rejectAll(reason: unknown): void {
    for (const waiter of Object.values(this.#waiters).flat()) this.#remove(waiter).reject(reason);
  }

  #timeoutError(): ShimmyError {
    return new ShimmyError("OVERLOADED", `no worker was free within ${formatMs(this.#timeoutMs)}`);
  }

  #remove(waiter: Waiter<T>): Waiter<T> {
    remove(this.#waiters[waiter.priority], waiter);
    waiter.dispose();
    return waiter;
  }
}
