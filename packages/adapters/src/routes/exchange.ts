import type { JsonPieces, RequestContext, ShimmyError } from "@shimmy/protocol";

/** A request as every host presents it to the routes. */
export interface HostRequest extends Omit<RequestContext, "requestId" | "progress" | "usage"> {
  readonly method: string;
  /** With or without its query. */
  readonly path: string;
  /** `name` is in lower case. */
  header(name: string): string | undefined;
  /** Called at most once, and only after the key has been checked. The routes own the bytes. */
  readBody(): Promise<Uint8Array>;
  /** The host's own id for the request, which is used if the caller sends none. */
  readonly id?: string;
  /** When the host may freeze what is left of the work, in milliseconds since the epoch. */
  readonly endsAt?: number;
  /** Whether the host can send a response bit by bit. */
  readonly canStream?: boolean;
}

export interface HostResponse {
  readonly status: number;
  /** Each response has its own, so that the layers that it passes can add theirs. */
  readonly headers: Record<string, string>;
  readonly body: JsonPieces;
  /** What the body tells of, if it is an error on shimmy's own routes. */
  readonly error?: ShimmyError;
  /** In place of the body, for a host that can stream. It must be read to its end. */
  readonly stream?: AsyncIterable<JsonPieces>;
  /** Work that goes on after the response. The host waits for it before it stops or is frozen. */
  readonly afterwards?: Promise<unknown>;
}

/** Never rejects: every failure is a response. */
export type Routes = (request: HostRequest) => Promise<HostResponse>;

export function jsonResponse(
  status: number,
  body: JsonPieces,
  headers?: Record<string, string>,
): HostResponse {
  return { status, headers: Object.assign({ "Content-Type": "application/json" }, headers), body };
}
