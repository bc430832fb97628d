import {
  type JsonPieces,
  json,
  type Method,
  type ProgressEvent,
  type ProgressListener,
} from "@shimmy/protocol";
import type { Step } from "@shimmy/protocol/mued";
import type { ProgressOptions } from "./options.ts";

/** Somewhere that steps go. It must not throw or wait: progress never holds up a result. */
export interface Audience {
  send(step: Step): void;
  /** Resolves some time after the last step, which is the one with an outcome. */
  readonly delivered?: Promise<void>;
}

const MESSAGES = {
  preparing: "Waiting for a worker.",
  starting: "The function has been called.",
  completed: "Finished.",
  failed: "The request failed.",
};

/** One request's steps: each of shimmy's own once, and the function's within their limits. */
export class Progress implements ProgressListener {
  readonly delivered: Promise<unknown>;
  readonly #method: Method;
  readonly #audiences: readonly Audience[];
  readonly #limits: ProgressOptions;
  #stage: keyof typeof MESSAGES = "preparing";
  #events = 0;
  #lastEventAt = Number.NEGATIVE_INFINITY;

  constructor(method: Method, audiences: readonly Audience[], limits: ProgressOptions) {
    this.#method = method;
    this.#audiences = audiences;
    this.#limits = limits;
    this.delivered = Promise.all(audiences.map(({ delivered }) => delivered));
    this.#enter("preparing");
  }

  starting(): void {
    if (this.#stage === "preparing") this.#enter("starting");
  }

  report(event: ProgressEvent): "accepted" | "too-many" | "ended" {
    if (this.#stage !== "starting") return "ended";
    const { maxEvents, burst, minInterval } = this.#limits;
    const now = performance.now();
    const isEarly = this.#events >= burst && now - this.#lastEventAt < minInterval;
    if (isEarly || this.#events >= maxEvents) return "too-many";
    this.#events++;
    this.#lastEventAt = now;
    this.#send({ ...event, stage: this.#method === "chat" ? "thinking" : "evaluating" });
    return "accepted";
  }

  finish(stage: "completed" | "failed", outcome: JsonPieces): void {
    this.#enter(stage, outcome);
  }

  #enter(stage: keyof typeof MESSAGES, outcome?: JsonPieces): void {
    this.#stage = stage;
    this.#send({ stage, message: json`${MESSAGES[stage]}`, outcome });
  }

  #send(step: Omit<Step, "timestamp">): void {
    const timestamp = new Date().toISOString();
    for (const audience of this.#audiences) audience.send({ ...step, timestamp });
  }
}
