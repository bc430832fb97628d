import type { Framing } from "../transport.ts";

export interface Handshake {
  readonly framing: Framing;
  readonly ping: boolean;
  /** Whether the framing is certain: it was set, or a worker has replied in it. */
  readonly knowsFraming: boolean;
  /** Whether a worker has replied after this handshake. */
  readonly settled: boolean;
}

const EXTRA_LIFE_MS = 1000;

/** Learns, across workers, which framing a stdio function speaks and whether it survives a ping. */
export class Handshakes {
  /** Whether replies have `jsonrpc`, or `$id` if they are flat. Undefined until a worker has replied. */
  usesEnvelopeKey: boolean | undefined;
  #round: readonly Handshake[];
  #position = 0;
  #lastPingedLifeMs = 0;

  constructor(framing: Framing | "auto") {
    const knowsFraming = framing !== "auto";
    const step = (each: Framing, ping: boolean) => ({ framing: each, ping, knowsFraming, settled: false });
    this.#round = knowsFraming
      ? [step(framing, true), step(framing, false)]
      : [step("header", true), step("line", true), step("header", false)];
  }

  get current(): Handshake {
    return this.#round[this.#position % this.#round.length] as Handshake;
  }

  /** How long a worker that is not pinged must live to count as ready. */
  get unpingedWaitMs(): number {
    return this.#lastPingedLifeMs + EXTRA_LIFE_MS;
  }

  /** A worker started with `handshake` has replied to an awaited id. The first such reply settles it for good. */
  replied(handshake: Handshake, framing: Framing): void {
    if (this.current.settled) return;
    this.#round = [{ framing, ping: handshake.ping, knowsFraming: true, settled: true }];
  }

  /** A worker started with `handshake` has ended. Unless some worker has replied, the next tries another. */
  ended(handshake: Handshake, lifeMs: number): void {
    if (handshake !== this.current || handshake.settled) return;
    if (handshake.ping) this.#lastPingedLifeMs = lifeMs;
    this.#position++;
  }
}
