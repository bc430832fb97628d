import { Readable } from "node:stream";
import type { Method } from "@shimmy/protocol";
import { type Step, streamFrame } from "@shimmy/protocol/mued";
import type { ProgressSink } from "./reporter.ts";

/** A comment line, which clients ignore. It keeps proxies from closing a silent connection. */
const PING = [Buffer.from(": ping\n\n")];

/**
 * Encodes progress steps as Server-Sent Events. Each chunk is one event, as a list of buffers. It ignores
 * backpressure, which is safe because the number and the size of a request's events are limited.
 */
export class EventStream extends Readable implements ProgressSink {
  readonly #method: Method;
  readonly #steps: Step[] = [];
  readonly #heartbeat: NodeJS.Timeout | undefined;

  constructor(method: Method, heartbeatMs: number) {
    super({ objectMode: true, read() {} });
    this.#method = method;
    if (Number.isFinite(heartbeatMs)) this.#heartbeat = setInterval(() => this.push(PING), heartbeatMs);
  }

  send(step: Step): void {
    this.push(streamFrame(step, this.#method, this.#steps));
    this.#steps.push(step);
    this.#heartbeat?.refresh();
    // Only the last step has an outcome, and it ends the stream.
    if (!step.outcome) return;
    clearInterval(this.#heartbeat);
    this.push(null);
  }
}
