import { type EventEmitter, setMaxListeners } from "node:events";
import type { NodeRequest, NodeResponse } from "./types.ts";

const CLOSED = new Error("the client has hung up");

/** What a client hangs up: an HTTP/1.1 connection, which all its requests share, or one HTTP/2 stream. */
export class Line {
  readonly closed: AbortSignal;
  /** The request that arrived last. */
  newest: NodeRequest | undefined;

  constructor(carrier: EventEmitter) {
    const closing = new AbortController();
    this.closed = closing.signal;
    // Each pipelined request may listen.
    setMaxListeners(0, this.closed);
    carrier.once("close", () => closing.abort(CLOSED));
  }

  /** A response that waits its turn behind a pipelined one hears nothing itself when the connection closes. */
  endOf(response: NodeResponse): Promise<void> {
    return new Promise((resolve) => {
      const end = () => resolve(this.closed.removeEventListener("abort", end));
      if (this.closed.aborted) return end();
      this.closed.addEventListener("abort", end);
      response.once("close", end);
    });
  }
}
