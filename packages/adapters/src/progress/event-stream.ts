import { Readable } from "node:stream";
import type { Method } from "@shimmy/protocol";
import { type Step, streamFrame } from "@shimmy/protocol/mued";
import type { Audience } from "./progress.ts";

const PING = [Buffer.from(": ping\n\n")];

/** Steps as Server-Sent Events, each frame a list of pieces. The limits on events bound what it holds. */
export class EventStream extends Readable implements Audience {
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
    if (!step.outcome) return;
    clearInterval(this.#heartbeat);
    this.push(null);
  }
}
