// The interface between the adapters, which receive requests, and the worker pool, which runs them.
import type { ExitStatus } from "./exit.ts";
import type { JsonChunks } from "./json/text.ts";
import type { ProgressListener } from "./progress.ts";
import type { WorkerUsage } from "./usage.ts";

/** A function's reply as it was received. `parseReply` validates it. */
export interface RawReply {
  readonly bytes: Uint8Array;
  /** The id of the call, which the reply's own id must match. A call made through files has no id. */
  readonly id?: number;
  /** Set if the process wrote this reply and then exited unsuccessfully. */
  readonly failure?: ExitStatus;
  /**
   * A likely reason why the function might fail to parse the call. If the reply is a JSON-RPC parse error,
   * `parseReply` appends this hint to the error's message.
   */
  readonly parseErrorHint?: string;
}

/** Options for one call of a `Session`. */
export interface CallOptions {
  /**
   * If the worker exits during this call, and it has served an earlier call, the call is made once more on a
   * new worker. The earlier call may have caused the exit, for example with a timer that it left pending.
   */
  readonly retriesOnNewWorker?: boolean;
}

/**
 * Makes the calls of one request. A request needs several calls if it has alternative answers to try, in
 * `params.cases`. Once the worker pool has accepted the first call, the pool never rejects a later call
 * with `OVERLOADED`.
 */
export interface Session {
  /** Calls the function. Aborting `cancelSignal` cancels the call only if it has not started yet. */
  call(
    method: string,
    payload: JsonChunks,
    cancelSignal?: AbortSignal,
    options?: CallOptions,
  ): Promise<RawReply>;
  /** Rejects the calls that have not started, and releases the request's workers once they are free. */
  close(): void;
}

/** What the worker pool needs to know about a request. */
export interface RequestContext {
  readonly requestId: string;
  /** Aborts when the client has stopped waiting, for example by disconnecting. A running call continues. */
  readonly signal: AbortSignal;
  /**
   * Aborts when the request runs out of time, for example just before AWS Lambda's deadline. Unlike `signal`,
   * `deadline` also ends a running call.
   */
  readonly deadline?: AbortSignal;
  /** Extra fields for the request's log entries. */
  readonly logFields?: Readonly<Record<string, string | undefined>>;
  /**
   * The X-Ray tracing header of a Lambda invocation. With the file interface, which starts a process for each
   * call, the function receives the header in the environment variable `_X_AMZN_TRACE_ID`.
   */
  readonly awsTraceId?: string;
  /** If present, the session records the request's timings and its number of calls here. */
  readonly usage?: WorkerUsage;
  /** Receives the function's progress updates. Absent if nothing is listening for them. */
  readonly progress?: ProgressListener;
}

/** Opens the session for one request. The code that opens a session must close it. */
export type OpenSession = (context: RequestContext) => Session;
