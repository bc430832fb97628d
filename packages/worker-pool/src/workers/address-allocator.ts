// The first worker listens on the configured address, and each additional worker is given another address in a
// variable. Some functions ignore that variable and always use the configured address, so only one can run at
// a time. Below, a predecessor is a stopping worker at the configured address, and a successor is its
// replacement.
import { setTimeout as sleep } from "node:timers/promises";
import type { SocketTransport } from "@shimmy/transports";
import type { PoolListener } from "../events.ts";
import { withTimeout } from "../timer.ts";

/** One worker's reservation of an address, from before its start until its last process has exited. */
export interface AddressClaim {
  readonly address: string;
  /** Whether the function might ignore this address and listen on the configured one. */
  readonly mayBeIgnored: boolean;
  /** Aborts if the worker turns out to listen on the configured address instead. */
  readonly ignored?: AbortSignal;
  markListening(): void;
  markNeverListened(): void;
  markStopping(): void;
  release(): Promise<void>;
}

/** The state of the worker that has reserved an address. */
interface Holder {
  state: "starting" | "listening" | "stopping";
  readonly released: Promise<void>;
  /** Whether the worker has, or may have taken, the configured address. */
  isAtConfigured: boolean;
}

/** After this many additional workers have failed to listen, the function's address is taken to be fixed. */
const MAX_FAILED_WORKERS = 3;
/** Most workers stop within this time, and their successors can then have the same address. */
const PREDECESSOR_WAIT_MS = 250;
const POLL_MS = 100;

/** Gives each worker an address of its own, and finds out whether the function uses it or has a fixed one. */
export class AddressAllocator {
  readonly #transport: SocketTransport;
  readonly #emit: PoolListener;
  readonly #holders = new Map<string, Holder>();
  #usesGivenAddress: "unknown" | "yes" | "no" = "unknown";
  #failedWorkers = 0;
  /** Set once a successor has failed to start at a different address from its predecessor's. */
  #successorsMustWait = false;
  /** Set once another program has been found at the configured address. */
  #hasSeenConflict = false;

  constructor(transport: SocketTransport, emit: PoolListener) {
    this.#transport = transport;
    this.#emit = emit;
  }

  /**
   * How many workers may run at once. Until the function is known to use its given address, a second worker
   * tests that.
   */
  get limit(): number {
    return { unknown: 2, yes: Number.POSITIVE_INFINITY, no: 1 }[this.#usesGivenAddress];
  }

  async claim(): Promise<AddressClaim> {
    const configured = this.#transport.address;
    const slowPredecessor = await this.#waitForPredecessor();
    if (!this.#holders.has(configured)) {
      // A listener at the configured address is another program, unless a worker may have ignored its own address.
      const listenerIsForeign =
        this.#holders.size === 0 || this.#usesGivenAddress === "yes" || this.#hasSeenConflict;
      const claim = this.#reserve(configured);
      if (!listenerIsForeign || !(await this.#transport.answers(configured))) {
        await this.#transport.tidy(configured);
        return claim;
      }
      this.#warnOfConflict();
      await claim.release();
    }
    for (;;) {
      const address = await this.#transport.anotherAddress();
      if (!this.#holders.has(address)) return this.#reserve(address, slowPredecessor);
    }
  }

  /**
   * A function with a fixed address can only start once its predecessor has gone. Until the address is known to
   * be fixed, the wait is brief. Resolves to the predecessor if it has not gone by the end of the wait.
   */
  async #waitForPredecessor(): Promise<Holder | undefined> {
    while (this.#usesGivenAddress !== "yes") {
      const holder = [...this.#holders.values()].find(
        (each) => each.isAtConfigured && each.state === "stopping",
      );
      if (!holder) break;
      const mustWait = this.#successorsMustWait || this.#usesGivenAddress === "no";
      const hasGone = holder.released.then(() => true);
      if (!(await withTimeout(mustWait ? Number.POSITIVE_INFINITY : PREDECESSOR_WAIT_MS, hasGone)))
        return holder;
    }
    return undefined;
  }

  /** Once the predecessor has gone, anything that answers at its address is a successor that has taken it over. */
  async #detectTakeover(successor: Holder, predecessor: Holder): Promise<boolean> {
    const configured = this.#transport.address;
    await predecessor.released;
    while (successor.state === "starting" && !this.#holders.has(configured)) {
      if (await this.#transport.answers(configured)) return !this.#holders.has(configured);
      await sleep(POLL_MS);
    }
    return false;
  }

  #reserve(address: string, slowPredecessor?: Holder): AddressClaim {
    const isAdditional = address !== this.#transport.address;
    let onReleased = () => {};
    const released = new Promise<void>((resolve) => {
      onReleased = resolve;
    });
    const holder: Holder = { state: "starting", released, isAtConfigured: !isAdditional };
    this.#holders.set(address, holder);
    const ignored = new AbortController();
    if (slowPredecessor) {
      void this.#detectTakeover(holder, slowPredecessor).then((isTakenOver) => {
        if (!isTakenOver || holder.state !== "starting") return;
        holder.isAtConfigured = true;
        ignored.abort();
      });
    }
    return {
      address,
      ignored: ignored.signal,
      mayBeIgnored: isAdditional && this.#usesGivenAddress !== "yes",
      markListening: () => {
        holder.state = "listening";
        if (isAdditional) this.#usesGivenAddress = "yes";
      },
      markNeverListened: () => {
        if (slowPredecessor) this.#successorsMustWait = true;
        else if (isAdditional) this.#countFailedWorker();
      },
      markStopping: () => {
        holder.state = "stopping";
      },
      release: async () => {
        holder.state = "stopping";
        await this.#transport.tidy(address);
        this.#holders.delete(address);
        onReleased();
      },
    };
  }

  #countFailedWorker(): void {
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
      message: `further workers never came up, so shimmy keeps to one worker: ${advice}`,
    });
  }

  #warnOfConflict(): void {
    if (this.#hasSeenConflict) return;
    this.#hasSeenConflict = true;
    // A URL may contain `user:password@`, which must not be logged.
    const address = this.#transport.address.replace(/\/\/[^/@]*@/, "//");
    this.#emit({
      type: "warning",
      message: `${address} is already in use by another program; workers get other addresses`,
    });
  }
}
