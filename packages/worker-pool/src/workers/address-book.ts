import type { Logger } from "@shimmy/protocol";
import type { SocketTransport } from "@shimmy/transports";

/** One worker's hold on an address, from before its start until its last process has exited. */
export interface Claim {
  readonly address: string;
  /** Whether the function may ignore this address and listen on the configured one. */
  readonly doubtful: boolean;
  listening(): void;
  neverListened(): void;
  stopping(): void;
  release(): Promise<void>;
}

interface Holder {
  state: "starting" | "listening" | "stopping";
  readonly released: Promise<void>;
}

const MISSES_TO_GIVE_UP = 3;

/** Gives each worker an address of its own, and learns whether the function heeds it. */
export class AddressBook {
  readonly #transport: SocketTransport;
  readonly #log: Logger;
  readonly #holders = new Map<string, Holder>();
  #heedsAddress: "unknown" | "yes" | "no" = "unknown";
  #misses = 0;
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
    // A successor that ignores its address could only start once its predecessor has gone.
    while (this.#heedsAddress !== "yes" && this.#holders.get(configured)?.state === "stopping") {
      await this.#holders.get(configured)?.released;
    }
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
      if (!this.#holders.has(address)) return this.#hold(address);
    }
  }

  #hold(address: string): Claim {
    const isFurther = address !== this.#transport.address;
    let onReleased = () => {};
    const released = new Promise<void>((resolve) => {
      onReleased = resolve;
    });
    const holder: Holder = { state: "starting", released };
    this.#holders.set(address, holder);
    return {
      address,
      doubtful: isFurther && this.#heedsAddress !== "yes",
      listening: () => {
        holder.state = "listening";
        if (isFurther) this.#heedsAddress = "yes";
      },
      neverListened: () => {
        if (isFurther) this.#countMiss();
      },
      stopping: () => {
        holder.state = "stopping";
      },
      release: async () => {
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
