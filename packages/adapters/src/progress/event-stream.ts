import { Readable } from "node:stream";
import type { Method } from "@shimmy/protocol";
import { type Step, streamFrame } from "@shimmy/protocol/mued";
import type { ProgressSink } from "./reporter.ts";

/** A comment line that keeps proxies from closing a silent connection. Clients ignore comment lines. */
const HEARTBEAT = [Buffer.from(": ping\n\n")];

/**
 * Encodes a request's progress updates ("steps") as Server-Sent Events. Each chunk is a list of buffers that
 * holds one event or one heartbeat. The stream ignores backpressure, which is safe because a request's events
 * are limited in number and size.
 */
export class EventStream extends Readable implements ProgressSink {
  readonly #method: Method;
  /** These are kept because the last event lists all the earlier steps. */
  readonly #sentSteps: Step[] = [];
  readonly #heartbeatTimer: NodeJS.Timeout | undefined;

  /** A heartbeat is sent after each `heartbeatMs` of silence. `Infinity` turns heartbeats off. */
  constructor(method: Method, heartbeatMs: number) {
    super({ objectMode: true, read() {} });
    this.#method = method;
    if (Number.isFinite(heartbeatMs))
      this.#heartbeatTimer = setInterval(() => this.push(HEARTBEAT), heartbeatMs);
  }

  send(step: Step): void {
    this.push(streamFrame(step, this.#method, this.#sentSteps));
    this.#sentSteps.push(step);
    this.#heartbeatTimer?.refresh();
    // Only the last step has an outcome (the result or the error), so that step ends the stream.
    if (!step.outcome) return;
    clearInterval(this.#heartbeatTimer);
    this.push(null);
  }
}
