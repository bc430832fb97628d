import { Readable } from "node:stream";
import type { ShimmyError } from "@shimmy/protocol";
import { type JsonChunks, json, type ProgressListener } from "@shimmy/protocol/internal";
import type { PoolEvent } from "@shimmy/worker-pool";

/**
 * The server counts everything that a stream has sent against its memory limit. So a stream ends after this
 * many events, and the page reconnects.
 */
const MAX_EVENTS_PER_STREAM = 2000;

/**
 * Broadcasts the function's output, progress and restarts to every open playground page, as Server-Sent
 * Events.
 */
export class EventFeed {
  /** Each open stream, with the number of events that it may still send. */
  readonly #streams = new Map<Readable, number>();

  open(disconnected: AbortSignal): Readable {
    const stream = new Readable({ objectMode: true, read() {} });
    this.#streams.set(stream, MAX_EVENTS_PER_STREAM);
    disconnected.addEventListener("abort", () => this.#end(stream));
    stream.push([Buffer.from("retry: 200\n\n")]);
    return stream;
  }

  send(
    kind: "output" | "problem" | "notice" | "progress" | "restart" | "details",
    text: string | JsonChunks,
    requestId = "",
  ): void {
    const frame = [
      Buffer.from("data: "),
      ...json`{"kind":${kind},"text":${text},"requestId":${requestId}}`,
      Buffer.from("\n\n"),
    ];
    for (const [stream, remainingEvents] of this.#streams) {
      stream.push(frame);
      if (remainingEvents > 1) this.#streams.set(stream, remainingEvents - 1);
      else this.#end(stream);
    }
  }

  /** Sends the function's output and failures to the pages. */
  sendPoolEvent(event: PoolEvent): void {
    if (event.type === "output") this.send("output", event.line);
    else if (event.type === "failure") this.send("problem", event.message);
  }

  /** Sends what the function's author should know about an error, but its HTTP response must not contain. */
  sendErrorDetails({ details: { traceback, returned } }: ShimmyError, requestId: string): void {
    if (traceback) this.send("details", traceback, requestId);
    else if (returned !== undefined) this.send("details", `It returned ${returned}`, requestId);
  }

  progressListenerFor(requestId: string): ProgressListener {
    return {
      starting() {},
      report: ({ message }) => {
        this.send("progress", message, requestId);
        return "accepted";
      },
    };
  }

  close(): void {
    for (const stream of this.#streams.keys()) this.#end(stream);
  }

  #end(stream: Readable): void {
    if (this.#streams.delete(stream)) stream.push(null);
  }
}
