// The first worker listens on the configured address, and each additional worker is given another address in an
// environment variable. Some functions ignore that variable and always use the configured address. Such a
// function has a "fixed" address, and can have only one worker at a time.
//
// Below, an "old worker" is one that is stopping but may still be listening on the configured address. Its
// "replacement" is a worker that starts in the meantime.
import { setTimeout as sleep } from "node:timers/promises";
import type { SocketTransport } from "@shimmy/transports";
import type { PoolListener } from "../events.ts";
import { withTimeout } from "../timer.ts";
import { AddressLock } from "./address-lock.ts";

/** One worker's reservation of an address, from before its start until its last process has exited. */
export interface AddressClaim {
  readonly address: string;
  /** Whether the function might ignore this address and listen on the configured one. */
  readonly workerMayIgnoreAddress: boolean;
  /** Aborts if the worker turns out to listen on the configured address instead. */
  readonly ignoredSignal: AbortSignal;
  markListening(): void;
  /** Call this if the worker fails to start. */
  markNeverListened(): void;
  markStopping(): void;
  release(): Promise<void>;
}

/** The state of the worker that has reserved an address. */
interface Holder {
  state: "starting" | "listening" | "stopping";
  readonly released: Promise<void>;
  /** Whether the worker has, or may have taken, the configured address. */
  isAtConfiguredAddress: boolean;
}

/** After this many additional workers have failed to listen, the function's address is taken to be fixed. */
const MAX_FAILED_WORKERS = 3;
/** Most old workers exit within this time, so their replacements can have the configured address. */
const OLD_WORKER_WAIT_MS = 250;
const TAKEOVER_POLL_MS = 100;

/** Gives each worker an address of its own, and finds out whether the function's address is fixed. */
export class AddressAllocator {
  readonly #transport: SocketTransport;
  readonly #emit: PoolListener;
  readonly #lock: AddressLock;
  readonly #holders = new Map<string, Holder>();
  #usesGivenAddress: "unknown" | "yes" | "no" = "unknown";
  #failedWorkers = 0;
  /** Set once a replacement has failed to start at another address while the old worker was still stopping. */
  #mustWaitForOldWorker = false;
  /** Set once another program has been found at the configured address. */
  #hasSeenConflict = false;

  constructor(transport: SocketTransport, emit: PoolListener) {
    this.#transport = transport;
    this.#emit = emit;
    this.#lock = new AddressLock(transport.endpointOf?.(transport.address));
  }

  /**
   * How many workers may run at once. While it is unknown whether the function's address is fixed, two are
   * allowed, because only a second worker can settle that question.
   */
  get maxSupportedWorkers(): number {
    return { unknown: 2, yes: Number.POSITIVE_INFINITY, no: 1 }[this.#usesGivenAddress];
  }

  /** Reserves the configured address for a new worker if that address is free, or else another address. */
  async claim(): Promise<AddressClaim> {
    const configured = this.#transport.address;
    const slowOldWorker = await this.#waitForOldWorker();
    if (!this.#holders.has(configured)) {
      // No worker has reserved the configured address, but something may be listening there. The listener
      // could be another program, or a worker that has ignored its own address. Check for a listener only if
      // it cannot be one of the pool's own workers, or if another program has been found there before.
      const shouldCheckForConflict =
        this.#holders.size === 0 || this.#usesGivenAddress === "yes" || this.#hasSeenConflict;
      // Reserve the address before the next `await`, so that a concurrent claim cannot take it too.
      const claim = this.#reserve(configured);
      // Another copy of shimmy may have given the address to a worker that is not listening yet.
      const isLocked = await this.#lock.acquire();
      if (isLocked && (!shouldCheckForConflict || !(await this.#transport.answers(configured)))) {
        // This removes any socket file that an earlier listener has left.
        await this.#transport.tidy(configured);
        return claim;
      }
      this.#warnOfConflict();
      this.#lock.release();
      await claim.release();
    }
    for (;;) {
      const address = await this.#transport.anotherAddress();
      if (!this.#holders.has(address)) return this.#reserve(address, slowOldWorker);
    }
  }

  /** Call this when every worker has stopped. */
  async close(): Promise<void> {
    // A function may ignore the address that its worker was given, and leave a socket file at the configured one.
    await this.#tidy(this.#transport.address);
    this.#lock.release();
  }

  /** The configured address is left alone without the lock, because another copy's worker may be binding it. */
  async #tidy(address: string): Promise<void> {
    if (address !== this.#transport.address || this.#lock.isHeld) await this.#transport.tidy(address);
  }

  /**
   * Waits for the old worker to exit, because a function with a fixed address cannot start before then. The
   * wait is brief, unless the address is known to be fixed or an earlier replacement has failed to start.
   * Resolves to the old worker if the wait times out.
   */
  async #waitForOldWorker(): Promise<Holder | undefined> {
    while (this.#usesGivenAddress !== "yes") {
      const holder = [...this.#holders.values()].find(
        (each) => each.isAtConfiguredAddress && each.state === "stopping",
      );
      if (!holder) break;
      const mustWait = this.#mustWaitForOldWorker || this.#usesGivenAddress === "no";
      const hasExited = holder.released.then(() => true);
      if (!(await withTimeout(mustWait ? Number.POSITIVE_INFINITY : OLD_WORKER_WAIT_MS, hasExited)))
        return holder;
    }
    return undefined;
  }

  /**
   * Resolves to true if the replacement listens on the configured address instead of its own. That is
   * assumed if, after the old worker has exited, the configured address accepts connections although no
   * worker has reserved it.
   */
  async #detectTakeover(replacement: Holder, oldWorker: Holder): Promise<boolean> {
    const configured = this.#transport.address;
    await oldWorker.released;
    while (replacement.state === "starting" && !this.#holders.has(configured)) {
      // A new worker may reserve the configured address during this `await`, so `#holders` is checked again.
      if (await this.#transport.answers(configured)) return !this.#holders.has(configured);
      await sleep(TAKEOVER_POLL_MS);
    }
    return false;
  }

  /** `slowOldWorker` is set if the new worker gets another address because the old one has not yet exited. */
  #reserve(address: string, slowOldWorker?: Holder): AddressClaim {
    const isAdditional = address !== this.#transport.address;
    let onReleased = () => {};
    const released = new Promise<void>((resolve) => {
      onReleased = resolve;
    });
    const holder: Holder = { state: "starting", released, isAtConfiguredAddress: !isAdditional };
    this.#holders.set(address, holder);
    const ignored = new AbortController();
    if (slowOldWorker) {
      void this.#detectTakeover(holder, slowOldWorker).then((isTakenOver) => {
        if (!isTakenOver || holder.state !== "starting") return;
        holder.isAtConfiguredAddress = true;
        ignored.abort();
      });
    }
    return {
      address,
      ignoredSignal: ignored.signal,
      workerMayIgnoreAddress: isAdditional && this.#usesGivenAddress !== "yes",
      markListening: () => {
        holder.state = "listening";
        if (isAdditional) this.#usesGivenAddress = "yes";
      },
      markNeverListened: () => {
        if (slowOldWorker) this.#mustWaitForOldWorker = true;
        else if (isAdditional) this.#countFailedWorker();
      },
      markStopping: () => {
        holder.state = "stopping";
      },
      release: async () => {
        holder.state = "stopping";
        await this.#tidy(address);
        this.#holders.delete(address);
        onReleased();
      },
    };
  }

  #countFailedWorker(): void {
    // A failure suggests a fixed address only if the function does work at the configured address.
    const firstIsListening = this.#holders.get(this.#transport.address)?.state === "listening";
    if (
      this.#usesGivenAddress !== "unknown" ||
      !firstIsListening ||
      ++this.#failedWorkers < MAX_FAILED_WORKERS
    )
      return;
    this.#usesGivenAddress = "no";
    const advice = `the function should listen on the address in ${this.#transport.variable}`;
    this.#emit({
      type: "warning",
      message: `additional workers did not start, so shimmy will use only one worker: ${advice}`,
    });
  }

  #warnOfConflict(): void {
    if (this.#hasSeenConflict) return;
    this.#hasSeenConflict = true;
    // A URL may contain `user:password@`, which must not be logged.
    const address = this.#transport.address.replace(/\/\/[^/]*@/, "//");
    this.#emit({
      type: "warning",
      message: `${address} is already in use by another program; workers get other addresses`,
    });
  }
}
