import { ShimmyError } from "@shimmy/protocol";
import { formatMs, startTimer } from "../timer.ts";
import { remove } from "./remove.ts";

/**
 * From highest to lowest: a request that was admitted earlier and has lost its worker, a new request, and a
 * call from a request that already has a worker, but could finish sooner with a second worker.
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
    return this.requests + this.#waiters.spare.length;
  }

  /** How many of the waiters are requests that have no worker at all. */
  get requests(): number {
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
