import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "@shimmy/protocol";
import type { SocketTransport } from "@shimmy/transports";
import { within } from "../timer.ts";

/** One worker's hold on an address, from before its start until its last process has exited. */
export interface Claim {
  readonly address: string;
  /** Whether the function may ignore this address and listen on the configured one. */
  readonly doubtful: boolean;
  /** Aborts if the worker turns out to listen on the configured address instead. */
  readonly ignored?: AbortSignal;
  listening(): void;
  neverListened(): void;
  stopping(): void;
  release(): Promise<void>;
}

interface Holder {
  state: "starting" | "listening" | "stopping";
  readonly released: Promise<void>;
  /** Whether it has, or may have taken, the configured address. */
  isAtConfigured: boolean;
}

const MISSES_TO_GIVE_UP = 3;
/** Most workers stop within this time, and their successors can then have the same address. */
const PREDECESSOR_WAIT_MS = 250;
const POLL_MS = 100;

/** Gives each worker an address of its own, and learns whether the function heeds it. */
export class AddressBook {
  readonly #transport: SocketTransport;
  readonly #log: Logger;
  readonly #holders = new Map<string, Holder>();
  #heedsAddress: "unknown" | "yes" | "no" = "unknown";
  #misses = 0;
  /** Set once a successor has failed to start at another address than its predecessor's. */
  #successorsMustWait = false;
  #metStranger = false;

  constructor(transport: SocketTransport, log: Logger) {
    this.#transport = transport;
    this.#log = log;
  }

  /** One further worker at a time is enough to find out. */
  get limit(): number {
    return { unknown: 2, yes: Number.POSITIVE_INFINITY, no: 1 }[this.#heedsAddress];
  }

  async claim(): Promise<Claim> {
    const configured = this.#transport.address;
    const slowPredecessor = await this.#waitForPredecessor();
    if (!this.#holders.has(configured)) {
      // Otherwise what answers there may be a worker of ours that ignored its own address.
      const onlyStrangersAnswer = this.#holders.size === 0 || this.#heedsAddress === "yes";
      const claim = this.#hold(configured);
      if (!(onlyStrangersAnswer || this.#metStranger) || !(await this.#transport.answers(configured))) {
        await this.#transport.tidy(configured);
        return claim;
      }
      this.#warnOfStranger();
      await claim.release();
    }
    for (;;) {
      const address = await this.#transport.anotherAddress();
      if (!this.#holders.has(address)) return this.#hold(address, slowPredecessor);
    }
  }

  /**
   * A function with a fixed address can only start once its predecessor has gone. Until the function is known to
   * be of that kind, the wait is brief. Resolves to the predecessor if it is still there.
   */
  async #waitForPredecessor(): Promise<Holder | undefined> {
    while (this.#heedsAddress !== "yes") {
      const holder = [...this.#holders.values()].find(
        (each) => each.isAtConfigured && each.state === "stopping",
      );
      if (!holder) break;
      const mustWait = this.#successorsMustWait || this.#heedsAddress === "no";
      const hasGone = holder.released.then(() => true);
      if (!(await within(mustWait ? Number.POSITIVE_INFINITY : PREDECESSOR_WAIT_MS, hasGone))) return holder;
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

  #hold(address: string, slowPredecessor?: Holder): Claim {
    const isFurther = address !== this.#transport.address;
    let onReleased = () => {};
    const released = new Promise<void>((resolve) => {
      onReleased = resolve;
    });
    const holder: Holder = { state: "starting", released, isAtConfigured: !isFurther };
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
      doubtful: isFurther && this.#heedsAddress !== "yes",
      listening: () => {
        holder.state = "listening";
        if (isFurther) this.#heedsAddress = "yes";
      },
      neverListened: () => {
        if (slowPredecessor) this.#successorsMustWait = true;
        else if (isFurther) this.#countMiss();
      },
      stopping: () => {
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

  #countMiss(): void {
    const firstIsWell = this.#holders.get(this.#transport.address)?.state === "listening";
    if (this.#heedsAddress !== "unknown" || !firstIsWell || ++this.#misses < MISSES_TO_GIVE_UP) return;
    this.#heedsAddress = "no";
    const advice = `the function should listen on the address in ${this.#transport.variable}`;
    this.#log.warn({}, `further workers never came up, so shimmy keeps to one worker: ${advice}`);
  }

  #warnOfStranger(): void {
    if (this.#metStranger) return;
    this.#metStranger = true;
    const address = this.#transport.address.replace(/\/\/[^/@]*@/, "//");
    this.#log.warn({}, `${address} is already in use by another program; workers get other addresses`);
  }
}
