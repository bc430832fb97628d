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
  /** The likely cause of a JSON-RPC parse error. It is added to the message if the reply is such an error. */
  readonly parseErrorHint?: string;
}

/**
 * Makes the calls of one request. A request needs several calls if it has alternative answers to try, in
 * `params.cases`. Once the worker pool has accepted the first call, it never rejects a later one with
 * `OVERLOADED`.
 */
export interface Session {
  /** Calls the function. Aborting `cancelSignal` cancels the call only if it has not started yet. */
  call(method: string, payload: JsonChunks, cancelSignal?: AbortSignal): Promise<RawReply>;
  /** Releases the request's workers. */
  close(): void;
}

/** What the worker pool needs to know about a request. */
export interface RequestContext {
  readonly requestId: string;
  /** Aborts when the caller has stopped waiting, for example by disconnecting. A running call continues. */
  readonly signal: AbortSignal;
  /** Aborts when the host's time limit for the request expires. Unlike `signal`, it also ends a running call. */
  readonly deadline?: AbortSignal;
  /** Extra fields for the request's log entries. */
  readonly logFields?: Readonly<Record<string, string | undefined>>;
  /**
   * The X-Ray tracing header of a Lambda invocation. With the file interface, which starts a process for each
   * call, the function receives it as `_X_AMZN_TRACE_ID`.
   */
  readonly awsTraceId?: string;
  /** The session records the request's timings in this object, if it is given. */
  readonly usage?: WorkerUsage;
  /** Present only if the caller has asked for progress. */
  readonly progress?: ProgressListener;
}

/** Opens the session for one request. The caller must close it. */
export type OpenSession = (context: RequestContext) => Session;
