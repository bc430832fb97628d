import { Readable } from "node:stream";
import { type JsonPieces, json, type Logger, type ProgressListener } from "@shimmy/protocol";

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
    kind: "output" | "problem" | "notice" | "progress" | "restart",
    text: string | JsonPieces,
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

  /**
   * Returns a logger that writes to `log`, and also sends the function's output and any errors to the pages.
   */
  wrapLogger(log: Logger): Logger {
    return {
      isLevelEnabled: (level) => log.isLevelEnabled?.(level) ?? true,
      debug: (fields, message) => log.debug(fields, message),
      warn: (fields, message) => log.warn(fields, message),
      info: (fields, message) => {
        if ("stream" in fields) this.send("output", message);
        // The page requests a preview on every keystroke, which would flood the log.
        if (!("command" in fields && fields.command === "preview")) log.info(fields, message);
      },
      error: (fields, message) => {
        this.send("problem", message);
        log.error(fields, message);
      },
    };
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
