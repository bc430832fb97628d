import { type EventEmitter, setMaxListeners } from "node:events";
import type { NodeRequest, NodeResponse } from "./types.ts";

const DISCONNECTED = new Error("the client has disconnected");

/**
 * Tracks whether a client is still connected. All the requests on an HTTP/1.1 socket share one instance. Each
 * HTTP/2 stream has its own, because a client can cancel a single stream.
 */
export class Connection {
  /** Aborts when the client disconnects. */
  readonly signal: AbortSignal;
  /**
   * The most recent request. A client may send several without waiting for responses (pipelining). Only the
   * response to the last one may close the connection, or the later responses would be lost.
   */
  latestRequest: NodeRequest | undefined;

  constructor(socketOrStream: EventEmitter) {
    const controller = new AbortController();
    this.signal = controller.signal;
    // Each pipelined request may add a listener, so turn off Node's warning about too many listeners.
    setMaxListeners(0, this.signal);
    socketOrStream.once("close", () => controller.abort(DISCONNECTED));
  }

  /**
   * Resolves when the response or the connection closes. Both are needed: a response that is queued behind a
   * pipelined one does not emit `close` when the connection closes.
   */
  waitForClose(httpResponse: NodeResponse): Promise<void> {
    return new Promise((resolve) => {
      const onClose = () => {
        this.signal.removeEventListener("abort", onClose);
        resolve();
      };
      if (this.signal.aborted) return resolve();
      this.signal.addEventListener("abort", onClose);
      httpResponse.once("close", onClose);
    });
  }
}
