import type { Exit } from "./exit.ts";
import type { JsonPieces } from "./json/text.ts";
import type { ProgressListener } from "./progress.ts";
import type { Usage } from "./usage.ts";

/** What a function sent back, not yet checked. */
export interface Reply {
  readonly bytes: Uint8Array;
  /** The id of the call, where the wire has ids. */
  readonly id?: number;
  /** Set when the process wrote this reply and then failed. */
  readonly failure?: Exit;
  /** The likely cause, should this reply be a JSON-RPC parse error. */
  readonly parseErrorHint?: string;
}

/** One request's use of the evaluation function. Once its first call is admitted, load refuses no other. */
export interface Session {
  /** `unneeded` withdraws a call that has not started yet. */
  call(method: string, payload: JsonPieces, unneeded?: AbortSignal): Promise<Reply>;
  close(): void;
}

export interface RequestContext {
  readonly requestId: string;
  /** Aborts when nobody waits for the answer any longer. */
  readonly signal: AbortSignal;
  /** Aborts when the host's time for the request is up. Unlike a hang-up, that ends a running call too. */
  readonly deadline?: AbortSignal;
  /** Further fields for the request's lines in the log. */
  readonly logFields?: Readonly<Record<string, string | undefined>>;
  /** The X-Ray tracing header of a Lambda invocation. A file function gets it as `_X_AMZN_TRACE_ID`. */
  readonly awsTraceId?: string;
  readonly usage?: Usage;
  /** Present only if the caller has asked for progress. */
  readonly progress?: ProgressListener;
}

export type OpenSession = (context: RequestContext) => Session;
