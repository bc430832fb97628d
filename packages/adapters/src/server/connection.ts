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
   * The most recent request. A client may send several without waiting for responses (pipelining). During
   * shutdown, the server closes the connection only after responding to this request. Closing it earlier
   * would lose the remaining responses.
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
   * Resolves when the response or the connection closes. Watching only the response is not enough: a response
   * that is queued behind an earlier one does not emit `close` when the connection closes.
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
