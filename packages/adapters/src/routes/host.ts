// The interface between the router and a host. A host is whatever receives requests and passes them to the
// router: the HTTP server, the Lambda runtime, or a program that calls the router directly.
import type { ShimmyError } from "@shimmy/protocol";
import type { JsonChunks, RequestContext } from "@shimmy/protocol/internal";

/** A request, as a host passes it to the router. */
export interface HostRequest extends Omit<RequestContext, "requestId" | "progress" | "usage"> {
  /** The HTTP method, in upper case. */
  readonly method: string;
  /** The URL's path. It may include the query string. */
  readonly path: string;
  /** Returns a header's value. The router always passes `name` in lower case. */
  header(name: string): string | undefined;
  /**
   * Reads the whole body. The router calls this at most once, and only after authentication. The router may
   * modify the bytes or transfer them to another thread, so the host must not use them again.
   */
  readBody(): Promise<Uint8Array>;
  /** The host's own ID for the request. It is used if the client sends no valid `X-Request-Id`. */
  readonly id?: string;
  /**
   * The time at which the host may suspend any unfinished work, in milliseconds since the epoch. On Lambda,
   * it is the invocation's deadline.
   */
  readonly endsAt?: number;
  /** Whether the host can send a streaming HTTP response. */
  readonly canStream?: boolean;
}

/** The HTTP response that the router returns for the host to send. */
export interface HostResponse {
  readonly status: number;
  /** This object is never shared between responses, so it is safe to add headers to it. */
  readonly headers: Record<string, string>;
  readonly body: JsonChunks;
  /**
   * The error that the body describes, if any. It is not set for the routes under `/evaluate` and `/chat`,
   * which belong to the µEd API and have their own error format.
   */
  readonly error?: ShimmyError;
  /**
   * Chunks to send instead of `body`. The host must read them to the end. This field is set only if the
   * request's `canStream` was true.
   */
  readonly stream?: AsyncIterable<JsonChunks>;
  /**
   * Background work that continues after the HTTP response, such as posting progress to the client's callback
   * URL. The host must wait for this promise before stopping or being suspended.
   */
  readonly afterwards?: Promise<unknown>;
}

/** The function that `createRouter` returns. It never rejects: every error becomes an HTTP response. */
export type Routes = (request: HostRequest) => Promise<HostResponse>;

export function jsonResponse(
  status: number,
  body: JsonChunks,
  headers?: Record<string, string>,
): HostResponse {
  return { status, headers: { "Content-Type": "application/json", ...headers }, body };
}
