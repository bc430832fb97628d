import type { Method } from "@shimmy/protocol";
import { type JsonChunks, json, type ProgressEvent, type ProgressListener } from "@shimmy/protocol/internal";
import type { Step } from "@shimmy/protocol/mued";
import type { ProgressOptions } from "./options.ts";

/** A destination for one request's progress steps: an event stream or a callback URL. */
export interface ProgressSink {
  /**
   * Sends one step, which is a progress update. This method must not throw or block, because progress
   * reporting must never fail or delay a request.
   */
  send(step: Step): void;
  /** Resolves when the last step, which is the one with an `outcome`, has been delivered or dropped. */
  readonly delivered?: Promise<void>;
}

const STAGE_MESSAGES = {
  preparing: "Waiting for a worker.",
  starting: "The function has been called.",
  completed: "Finished.",
  failed: "The request failed.",
};

/**
 * Sends one request's progress to its sinks. A stage in `STAGE_MESSAGES` is sent at most once. The events
 * that the evaluation function reports are rate-limited.
 */
export class ProgressReporter implements ProgressListener {
  /** Resolves when every sink has finished with the last step. */
  readonly delivered: Promise<unknown>;
  readonly #method: Method;
  readonly #sinks: readonly ProgressSink[];
  readonly #limits: ProgressOptions;
  #stage: keyof typeof STAGE_MESSAGES = "preparing";
  #eventCount = 0;
  #lastEventAt = Number.NEGATIVE_INFINITY;

  constructor(method: Method, sinks: readonly ProgressSink[], limits: ProgressOptions) {
    this.#method = method;
    this.#sinks = sinks;
    this.#limits = limits;
    this.delivered = Promise.all(sinks.map(({ delivered }) => delivered));
    this.#enterStage("preparing");
  }

  starting(): void {
    if (this.#stage === "preparing") this.#enterStage("starting");
  }

  report(event: ProgressEvent): "accepted" | "too-many" | "ended" {
    // `#stage` stays at "starting" from the first call to the function until the request finishes.
    if (this.#stage !== "starting") return "ended";
    const { maxEvents, burst, minInterval } = this.#limits;
    const now = performance.now();
    // The request's first `burst` events are exempt from `minInterval`.
    const isTooSoon = this.#eventCount >= burst && now - this.#lastEventAt < minInterval;
    if (isTooSoon || this.#eventCount >= maxEvents) return "too-many";
    this.#eventCount++;
    this.#lastEventAt = now;
    this.#send({ ...event, stage: this.#method === "chat" ? "thinking" : "evaluating" });
    return "accepted";
  }

  /** Sends the last step. `outcome` is the body of the HTTP response: the result, or the error. */
  finish(stage: "completed" | "failed", outcome: JsonChunks): void {
    this.#enterStage(stage, outcome);
  }

  #enterStage(stage: keyof typeof STAGE_MESSAGES, outcome?: JsonChunks): void {
    this.#stage = stage;
    this.#send({ stage, message: json`${STAGE_MESSAGES[stage]}`, outcome });
  }

  #send(step: Omit<Step, "timestamp">): void {
    const timestamp = new Date().toISOString();
    for (const sink of this.#sinks) sink.send({ ...step, timestamp });
  }
}
