import { ShimmyError } from "@shimmy/protocol";
import { formatMs, startTimer } from "../timer.ts";
import { remove } from "./remove.ts";

/**
 * Who is waiting, from the highest priority to the lowest:
 * - `admitted`: a request that has already had a worker, and needs another because that one became unusable.
 * - `new`: a request that has not had a worker yet.
 * - `spare`: a request that has a worker, and wants an extra one to run one of its calls in parallel.
 */
export type Priority = "admitted" | "new" | "spare";

interface Waiter<T> {
  readonly priority: Priority;
  readonly resolve: (value: T) => void;
  readonly reject: (reason: unknown) => void;
  /** Cancels the waiter's timer and its abort listener. */
  readonly dispose: () => void;
}

/** The callers that are waiting for a worker, ordered by priority and then by arrival. */
export class WaitQueue<T> {
  readonly #timeout: number;
  readonly #waiters: Record<Priority, Waiter<T>[]> = { admitted: [], new: [], spare: [] };

  /** The timeout applies to new requests only. */
  constructor(timeout: number) {
    this.#timeout = timeout;
  }

  get length(): number {
    return this.requestsWithoutWorker + this.#waiters.spare.length;
  }

  /** The number of waiters, not counting those that only want a spare worker. */
  get requestsWithoutWorker(): number {
    return this.#waiters.admitted.length + this.#waiters.new.length;
  }

  wait(priority: Priority, signal?: AbortSignal): Promise<T> {
    return new Promise((resolve, reject) => {
      const onAbort = () => this.#remove(waiter).reject(signal?.reason);
      const onTimeout = () => this.#remove(waiter).reject(this.#timeoutError());
      const timer = priority === "new" ? startTimer(this.#timeout, onTimeout) : undefined;
      const dispose = () => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", onAbort);
      };
      const waiter = { priority, resolve, reject, dispose };
      this.#waiters[priority].push(waiter);
      signal?.addEventListener("abort", onAbort);
    });
  }

  resolveNext(value: T): void {
    const next = this.#waiters.admitted[0] ?? this.#waiters.new[0] ?? this.#waiters.spare[0];
    if (next) this.#remove(next).resolve(value);
  }

  rejectAll(reason: unknown): void {
    for (const waiter of Object.values(this.#waiters).flat()) this.#remove(waiter).reject(reason);
  }

  #timeoutError(): ShimmyError {
    return new ShimmyError("OVERLOADED", `no worker was free within ${formatMs(this.#timeout)}`);
  }

  #remove(waiter: Waiter<T>): Waiter<T> {
    remove(this.#waiters[waiter.priority], waiter);
    waiter.dispose();
    return waiter;
  }
}
