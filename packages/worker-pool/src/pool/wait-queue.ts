import { ShimmyError } from "@shimmy/protocol";
import { Alarm } from "../alarm.ts";
import { formatMs } from "../timer.ts";
import { remove } from "./remove.ts";

/**
 * Who is served first: a request that has lost its worker halfway, then new requests, then cases that
 * could use a further worker.
 */
export type Priority = "admitted" | "new" | "spare";

interface Waiter<T> {
  readonly priority: Priority;
  readonly since: number;
  readonly serve: (value: T) => void;
  readonly refuse: (reason: unknown) => void;
  readonly signal: AbortSignal | undefined;
  readonly onAbort: () => void;
}

/** Those who wait for a worker, by priority and then in order of arrival. */
export class WaitQueue<T> {
  readonly #timeout: number;
  readonly #waiters: Record<Priority, Waiter<T>[]> = {
    admitted: [],
    new: [],
    spare: [],
  };
  /** Set for the oldest new request, or for one that was before it. */
  readonly #alarm = new Alarm(() => this.#refuseOverdue());

  /** The timeout is for new requests only. */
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
    return new Promise((serve, refuse) => {
      const onAbort = () => this.#leave(waiter).refuse(signal?.reason);
      const waiter = { priority, since: performance.now(), serve, refuse, signal, onAbort };
      const place = this.#waiters[priority].push(waiter);
      if (priority === "new" && place === 1) this.#alarm.setFor(waiter.since + this.#timeout);
      signal?.addEventListener("abort", onAbort);
    });
  }

  serveNext(value: T): void {
    const { admitted, new: fresh, spare } = this.#waiters;
    const next = admitted[0] ?? fresh[0] ?? spare[0];
    if (next) this.#leave(next).serve(value);
  }

  refuseAll(reason: unknown): void {
    for (const waiter of Object.values(this.#waiters).flat()) this.#leave(waiter).refuse(reason);
  }

  #refuseOverdue(): void {
    const overdue = new ShimmyError("OVERLOADED", `no worker was free within ${formatMs(this.#timeout)}`);
    for (const waiter of [...this.#waiters.new]) {
      const dueAt = waiter.since + this.#timeout;
      if (dueAt > performance.now()) {
        this.#alarm.setFor(dueAt);
        return;
      }
      this.#leave(waiter).refuse(overdue);
    }
  }

  #leave(waiter: Waiter<T>): Waiter<T> {
    remove(this.#waiters[waiter.priority], waiter);
    waiter.signal?.removeEventListener("abort", waiter.onAbort);
    return waiter;
  }
}
