import type { Framing } from "../transport.ts";

/** One way to make first contact with a new worker process over stdio. */
export interface Handshake {
  /** Whether messages are separated by `Content-Length` headers or by newlines. */
  readonly framing: Framing;
  /** Whether to send a `shimmy/ping` call to find out when the worker is ready. */
  readonly ping: boolean;
  /** The framing is `confirmed` once a worker has replied with it. */
  readonly certainty: "guessed" | "configured" | "confirmed";
}

/**
 * Without a ping, a worker counts as ready once it has run this much longer than the last pinged worker did.
 * That worker probably exited when it read the ping, so its lifetime estimates the start-up time.
 */
const UNPINGED_MARGIN_MS = 1000;

/**
 * Finds out which framing a stdio function uses, and whether it can be pinged: some functions exit when they
 * receive an unknown method. Each time that a worker exits without having replied, the next worker gets the
 * next candidate handshake. After the last candidate, the first is tried again.
 */
export class HandshakeNegotiator {
  /**
   * Whether the function's replies include the key `jsonrpc`, or `$id` in the older flat format. Undefined
   * until a worker has replied.
   */
  usesEnvelopeKey: boolean | undefined;
  #candidates: readonly Handshake[];
  #failedAttempts = 0;
  #lastPingedLifetimeMs = 0;

  constructor(framing: Framing | "auto") {
    this.#candidates =
      framing === "auto"
        ? [
            { framing: "header", ping: true, certainty: "guessed" },
            { framing: "line", ping: true, certainty: "guessed" },
            { framing: "header", ping: false, certainty: "guessed" },
          ]
        : [
            { framing, ping: true, certainty: "configured" },
            { framing, ping: false, certainty: "configured" },
          ];
  }

  get current(): Handshake {
    return this.#candidates[this.#failedAttempts % this.#candidates.length] as Handshake;
  }

  /** How long a worker that is not pinged must stay alive to count as ready. */
  get unpingedWaitMs(): number {
    return this.#lastPingedLifetimeMs + UNPINGED_MARGIN_MS;
  }

  /** Records that a worker which started with `handshake` has replied. The first reply ends the negotiation. */
  workerReplied(handshake: Handshake, framing: Framing): void {
    if (this.current.certainty === "confirmed") return;
    this.#candidates = [{ framing, ping: handshake.ping, certainty: "confirmed" }];
  }

  /** Records that a worker which started with `handshake` has ended. */
  workerEnded(handshake: Handshake, lifetimeMs: number): void {
    if (handshake !== this.current || handshake.certainty === "confirmed") return;
    if (handshake.ping) this.#lastPingedLifetimeMs = lifetimeMs;
    this.#failedAttempts++;
  }
}
