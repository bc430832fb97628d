// Sends events to the playground, the web page that `shimmy dev` serves for trying the evaluation function.
import { randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import type { ShimmyError } from "@shimmy/protocol";
import { type JsonChunks, json, type ProgressListener } from "@shimmy/protocol/internal";
import type { PoolEvent } from "@shimmy/worker-pool";

/**
 * Until a stream ends, every byte that it has sent counts against the HTTP server's memory budget. So a
 * stream ends after this many events, and the page reconnects.
 */
const MAX_EVENTS_PER_STREAM = 2000;
const MAX_BACKLOG_EVENTS = 200;
const MAX_BACKLOG_TEXT_LENGTH = 16_384;
const MAX_REQUESTS_WITH_DETAILS = 50;

/**
 * The page shows `output`, `problem` and `notice` in its output panel. `progress` is a progress message for a
 * request. `start` has an id for the latest start of the function, and a new id resets the page.
 */
type EventKind = "output" | "problem" | "notice" | "progress" | "start";

function formatEvent(kind: EventKind, text: string | JsonChunks, requestId = ""): JsonChunks {
  const data = json`{"kind":${kind},"text":${text},"requestId":${requestId}}`;
  return [Buffer.from("data: "), ...data, Buffer.from("\n\n")];
}

/**
 * Broadcasts the function's output, progress and restarts to every open playground page, as Server-Sent
 * Events.
 */
export class EventFeed {
  /** Each open stream, with the number of events that it may still send. */
  readonly #streams = new Map<Readable, number>();
  /** The output panel's latest events since the last restart, for a page that opens or reconnects later. */
  #backlog: JsonChunks[] = [];
  /** Whether the function's source file has failed to load since the last restart. */
  #hasLoadError = false;
  /** Every stream begins with this id, so that a page that was reconnecting does not miss a restart. */
  #startId = randomUUID();
  /** The tracebacks and invalid results of the latest requests, by request id. */
  readonly #details = new Map<string, Set<string>>();

  /** Returns the event stream for one page, starting with the backlog. */
  open(disconnected: AbortSignal): Readable {
    const stream = new Readable({ objectMode: true, read() {} });
    this.#streams.set(stream, MAX_EVENTS_PER_STREAM);
    disconnected.addEventListener("abort", () => this.#end(stream));
    // The `retry` field tells the browser to reconnect 200 ms after the stream ends.
    stream.push([
      Buffer.from("retry: 200\n\n"),
      ...formatEvent("start", this.#startId),
      ...this.#backlog.flat(),
    ]);
    return stream;
  }

  /** Adds text to each page's output panel, and to the backlog. */
  print(kind: "output" | "problem" | "notice", text: string): void {
    this.#send(kind, text);
    this.#backlog.push(formatEvent(kind, text.slice(0, MAX_BACKLOG_TEXT_LENGTH)));
    if (this.#backlog.length > MAX_BACKLOG_EVENTS) this.#backlog.shift();
  }

  /**
   * Tells the pages that the function has restarted, so that they clear the old output and evaluate again.
   */
  restart(notice: string): void {
    this.#backlog = [];
    this.#hasLoadError = false;
    this.#startId = randomUUID();
    this.#send("start", this.#startId);
    this.print("notice", notice);
  }

  /** Sends the function's output and failures to the pages. */
  sendPoolEvent(event: PoolEvent): void {
    if (event.type === "output") this.print("output", event.line);
    else if (event.type === "warning") this.print("notice", event.message);
    else if (event.type === "output-dropped")
      this.print("notice", "The function printed too fast, so some of its output is missing.");
    else if (event.type === "failure") {
      this.#hasLoadError ||= event.kind === "load";
      if (event.traceback) this.print("output", event.traceback);
      this.print("problem", event.message);
    } else if (event.type === "worker-ready" && this.#hasLoadError) {
      // A load error can be fixed without a change to a watched file, such as by installing a missing
      // package. No file change triggers a restart then, so the pages are reset here.
      this.restart("The function has now started.");
    }
  }

  /**
   * Keeps an error's traceback or invalid result for the page. The function's author needs these details, but
   * the HTTP response leaves them out because they could reveal the teacher's answer to a student.
   */
  keepErrorDetails({ details: { traceback, returned } }: ShimmyError, requestId: string): void {
    if (traceback) this.keepDetails(requestId, traceback);
    else if (returned !== undefined) this.keepDetails(requestId, `The function returned ${returned}`);
  }

  /** The page fetches details after the reply, because it misses the events that are sent as it reconnects. */
  keepDetails(requestId: string, text: string): void {
    this.#details.set(requestId, (this.#details.get(requestId) ?? new Set<string>()).add(text));
    const [oldest = ""] = this.#details.keys();
    if (this.#details.size > MAX_REQUESTS_WITH_DETAILS) this.#details.delete(oldest);
  }

  detailsOf(requestId: string): string {
    return [...(this.#details.get(requestId) ?? [])].join("\n\n");
  }

  /** Returns a listener that sends one request's progress messages to the pages. */
  progressListenerFor(requestId: string): ProgressListener {
    return {
      starting() {},
      report: ({ message }) => {
        this.#send("progress", message, requestId);
        return "accepted";
      },
    };
  }

  close(): void {
    for (const stream of this.#streams.keys()) this.#end(stream);
  }

  #send(kind: EventKind, text: string | JsonChunks, requestId?: string): void {
    const event = formatEvent(kind, text, requestId);
    for (const [stream, remainingEvents] of this.#streams) {
      stream.push(event);
      if (remainingEvents > 1) this.#streams.set(stream, remainingEvents - 1);
      else this.#end(stream);
    }
  }

  #end(stream: Readable): void {
    if (this.#streams.delete(stream)) stream.push(null);
  }
}
