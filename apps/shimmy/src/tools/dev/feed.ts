import { Readable } from "node:stream";
import { type JsonPieces, json, type Logger, type ProgressListener } from "@shimmy/protocol";

/** The server counts all that a stream has sent as held in memory, so one ends here, and the page opens another. */
const EVENTS_A_STREAM = 2000;

/** What happens in the function, as Server-Sent Events for every open page. */
export class Feed {
  readonly #streams = new Map<Readable, number>();

  open(hungUp: AbortSignal): Readable {
    const stream = new Readable({ objectMode: true, read() {} });
    this.#streams.set(stream, EVENTS_A_STREAM);
    hungUp.addEventListener("abort", () => this.#end(stream));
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
    for (const [stream, left] of this.#streams) {
      stream.push(frame);
      if (left > 1) this.#streams.set(stream, left - 1);
      else this.#end(stream);
    }
  }

  /** The same log, whose lines from the function also reach the pages. */
  tap(log: Logger): Logger {
    return {
      ...log,
      info: (fields, message) => {
        if ("stream" in fields) this.send("output", message);
        // The page asks for a preview at every key.
        if (!("command" in fields && fields.command === "preview")) log.info(fields, message);
      },
      error: (fields, message) => {
        this.send("problem", message);
        log.error(fields, message);
      },
    };
  }

  progressOf(requestId: string): ProgressListener {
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
