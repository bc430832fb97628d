import { type Logger, type RequestKind, type ShimmyError, Usage } from "@shimmy/protocol";
import type { HostRequest } from "./exchange.ts";

/** How one request went. No member holds a caller's text. */
export interface RequestRecord {
  readonly command: RequestKind | "unknown";
  /** `ok`, `hung_up`, or an error's code in lower case. */
  readonly outcome: string;
  readonly totalMs: number;
  readonly usage: Usage;
}

const TRACEPARENT = /^(?!ff)[\da-f]{2}-(?!0{32})([\da-f]{32})-[\da-f]{16}-[\da-f]{2}(-|$)/;

const rounded = (ms: number) => Math.round(ms * 10) / 10;

/** Collects what there is to say of one request, for its header, its line in the log and the metrics. */
export class Account {
  readonly usage = new Usage();
  readonly logFields: Readonly<Record<string, string | undefined>> | undefined;
  command: RequestRecord["command"] = "unknown";
  error: ShimmyError | undefined;
  /** Settles when the function's part is over, which for a stream is after the response has begun. */
  work: Promise<unknown> | undefined;
  readonly #request: HostRequest;
  readonly #requestId: string;
  readonly #startedAt = performance.now();

  constructor(request: HostRequest, requestId: string) {
    const traceparent = request.header("traceparent");
    const traceId = traceparent && TRACEPARENT.exec(traceparent)?.[1];
    this.#request = request;
    this.#requestId = requestId;
    this.logFields = traceId ? { ...request.logFields, trace_id: traceId } : request.logFields;
  }

  get ids(): object {
    return { request_id: this.#requestId, ...this.logFields };
  }

  get serverTiming(): string {
    return `queue;dur=${rounded(this.usage.queueMs)}, function;dur=${rounded(this.usage.functionMs)}`;
  }

  follow<T>(work: Promise<T>): Promise<T> {
    this.work = work;
    return work;
  }

  /** Logs the request's line. An error's message is left out, since it may quote the response. */
  close(status: number, log: Logger): RequestRecord {
    const { command, usage, error } = this;
    const { signal, deadline } = this.#request;
    const outcome = signal.aborted && !deadline?.aborted ? "hung_up" : (error?.code.toLowerCase() ?? "ok");
    const totalMs = performance.now() - this.#startedAt;
    const line = {
      request_id: this.#requestId,
      command,
      status,
      outcome,
      total_ms: rounded(totalMs),
      queue_ms: rounded(usage.queueMs),
      function_ms: rounded(usage.functionMs),
      calls: usage.calls,
      worker: usage.worker,
    };
    log.info(this.logFields ? { ...this.ids, ...line } : line, "request");
    return { command, outcome, totalMs, usage };
  }
}
