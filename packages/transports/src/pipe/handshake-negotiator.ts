import type { Framing } from "../transport.ts";

/** One way to make first contact with a new worker process over stdio. */
export interface Handshake {
  /** Whether messages are separated by `Content-Length` headers or by newlines. */
  readonly framing: Framing;
  /** Whether to send a `shimmy/ping` call to find out when the worker is ready. */
  readonly ping: boolean;
  /**
   * The framing is `guessed` if the framing setting is "auto", and `configured` if the setting names one.
   * Either becomes `confirmed` once a worker has replied.
   */
  readonly certainty: "guessed" | "configured" | "confirmed";
}

/**
 * Some functions exit as soon as they read a ping, so the lifetime of the last pinged worker is an estimate
 * of the start-up time. A worker that is not pinged counts as ready after that time plus this margin.
 */
const UNPINGED_MARGIN_MS = 1000;

/**
 * Finds out which framing an evaluation function uses on stdio, and whether the function can be pinged. Some
 * functions cannot, because they exit when they receive an unknown method. Each time that a worker exits
 * without having replied, the next worker gets the next candidate handshake. After the last candidate, the
 * first is tried again.
 */
export class HandshakeNegotiator {
  /**
   * Whether any reply so far has contained the key that marks it as a protocol message: `jsonrpc`, or `$id`
   * in the older "flat" message format. Undefined until a worker has replied. `PipeLink` sets this field.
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

  /**
   * Records that a worker which started with `handshake` has replied. `framing` is the framing of that reply.
   * The first reply ends the negotiation.
   */
  workerReplied(handshake: Handshake, framing: Framing): void {
    if (this.current.certainty === "confirmed") return;
    this.#candidates = [{ framing, ping: handshake.ping, certainty: "confirmed" }];
  }

  /** Records that a worker which started with `handshake` has ended. */
  workerEnded(handshake: Handshake, lifetimeMs: number): void {
    // Several workers may start with the same candidate. Only the first one to end counts as a failure.
    if (handshake !== this.current || handshake.certainty === "confirmed") return;
    if (handshake.ping) this.#lastPingedLifetimeMs = lifetimeMs;
    this.#failedAttempts++;
  }
}
