import { ShimmyError } from "@shimmy/protocol";
import { after, formatMs } from "../timer.ts";

/**
 * Who is served first: a request that has lost its worker halfway, then new requests, then cases that
 * could use a further worker.
 */
const PRIORITIES = ["admitted", "new", "spare"] as const;
export type Priority = (typeof PRIORITIES)[number];

interface Waiter<T> {
  readonly serve: (value: T) => void;
  readonly refuse: (reason: unknown) => void;
}

/** Those who wait for a worker, by priority and then in order of arrival. */
export class WaitQueue<T> {
  readonly #timeout: number;
  readonly #waiters: Record<Priority, Set<Waiter<T>>> = {
    admitted: new Set(),
    new: new Set(),
    spare: new Set(),
  };

  /** The timeout is for new requests only. */
  constructor(timeout: number) {
    this.#timeout = timeout;
  }

  get length(): number {
    return this.requests + this.#waiters.spare.size;
  }

  /** How many of the waiters are requests that have no worker at all. */
  get requests(): number {
    return this.#waiters.admitted.size + this.#waiters.new.size;
  }

  wait(priority: Priority, signal?: AbortSignal): Promise<T> {
    const waiters = this.#waiters[priority];
    return new Promise((resolve, reject) => {
      const leaveThen =
        <V>(settle: (value: V) => void) =>
        (value: V) => {
          waiters.delete(waiter);
          clearTimeout(timer);
          signal?.removeEventListener("abort", onAbort);
          settle(value);
        };
      const waiter: Waiter<T> = { serve: leaveThen(resolve), refuse: leaveThen(reject) };
      const onAbort = () => waiter.refuse(signal?.reason);
      const onTimeout = () =>
        waiter.refuse(new ShimmyError("OVERLOADED", `no worker was free within ${formatMs(this.#timeout)}`));
      const timer = priority === "new" ? after(this.#timeout, onTimeout) : undefined;
      signal?.addEventListener("abort", onAbort);
      waiters.add(waiter);
    });
  }

  serveNext(value: T): void {
    const [next] = PRIORITIES.map((priority) => this.#waiters[priority]).find(({ size }) => size > 0) ?? [];
    next?.serve(value);
  }

  refuseAll(reason: unknown): void {
    for (const priority of PRIORITIES) for (const waiter of this.#waiters[priority]) waiter.refuse(reason);
  }
}
