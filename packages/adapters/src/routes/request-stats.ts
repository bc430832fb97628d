import type { ShimmyError } from "@shimmy/protocol";
import { type Logger, type Mark, type RequestKind, WorkerUsage } from "@shimmy/protocol/internal";
import { truncateForLog } from "../commands/error-log.ts";
import type { HostRequest } from "./host.ts";

/** A summary of one finished request. It holds no text from the client, so it is safe for metric labels. */
export interface RequestRecord {
  /** The command, such as `eval`, or `unknown` if the request was rejected before its command was known. */
  readonly command: RequestKind | "unknown";
  /** One of `ok`, `hung_up` (the client disconnected), or an error code in lower case. */
  readonly outcome: string;
  /** The time from the request's arrival until its result or error was ready. */
  readonly totalMs: number;
  /** The time spent in the queue and in the evaluation function, and the number of calls. */
  readonly usage: WorkerUsage;
}

/**
 * A W3C Trace Context `traceparent` header: version, trace ID, parent ID and flags. The first capture group
 * is the trace ID. The standard forbids the version `ff` and a trace ID of all zeros.
 */
const TRACEPARENT = /^(?!ff)[\da-f]{2}-(?!0{32})([\da-f]{32})-[\da-f]{16}-[\da-f]{2}(-|$)/;

const roundToTenth = (ms: number) => Math.round(ms * 10) / 10;

/** The function's own messages are left out, because they may quote a student's work. */
function reasonOf({ code, summary }: ShimmyError): string | undefined {
  return code === "FUNCTION_ERROR" || code === "INVALID_SUBMISSION" ? undefined : truncateForLog(summary);
}

/** Collects one request's timings and outcome, for the `Server-Timing` header, the log and the metrics. */
export class RequestStats {
  readonly usage = new WorkerUsage();
  /** The request's own log fields, such as Lambda's request ID, plus the trace ID if the request has one. */
  readonly logFields: Readonly<Record<string, string | undefined>> | undefined;
  command: RequestRecord["command"] = "unknown";
  error: ShimmyError | undefined;
  mark: Mark | undefined;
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

  /** The fields that identify this request in a log entry. */
  get idFields(): object {
    return { request_id: this.#requestId, ...this.logFields };
  }

  /** The value of the `Server-Timing` header. */
  get serverTiming(): string {
    return `queue;dur=${roundToTenth(this.usage.queueMs)}, function;dur=${roundToTenth(this.usage.functionMs)}`;
  }

  /** Logs the request and returns its summary. `status` is the HTTP status code. */
  finish(status: number, log: Logger): RequestRecord {
    const { command, usage, error } = this;
    const { signal, deadline } = this.#request;
    // `signal` may also abort because the host's deadline expired, which is not a disconnection.
    const outcome = signal.aborted && !deadline?.aborted ? "hung_up" : (error?.code.toLowerCase() ?? "ok");
    const totalMs = performance.now() - this.#startedAt;
    const mark = error ? undefined : this.mark;
    const fields = {
      request_id: this.#requestId,
      command,
      status,
      outcome,
      reason: error && reasonOf(error),
      is_correct: mark?.isCorrect,
      matched_case: mark?.matchedCase,
      total_ms: roundToTenth(totalMs),
      queue_ms: roundToTenth(usage.queueMs),
      function_ms: roundToTenth(usage.functionMs),
      calls: usage.calls,
      worker: usage.worker,
      function_version: usage.functionVersion,
    };
    // Without extra log fields, `idFields` adds nothing to `fields`, so the merge is skipped.
    log.info(this.logFields ? { ...this.idFields, ...fields } : fields, "request");
    return { command, outcome, totalMs, usage };
  }
}
