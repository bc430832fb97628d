import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2ServerRequest, Http2ServerResponse } from "node:http2";

export type NodeRequest = IncomingMessage | Http2ServerRequest;
export type NodeResponse = ServerResponse | Http2ServerResponse;

/**
 * How long the server waits for a client, in milliseconds. These timeouts do not limit how long the
 * evaluation function may run.
 */
export interface Timeouts {
  /**
   * How long a connection may stay open between requests. The default is 75 s, so that a load balancer with
   * the usual 60 s timeout closes the connection first.
   */
  readonly idle: number;
  /**
   * How long a client may take to send its headers, to send the next chunk of a body, or to read the next
   * chunk of an HTTP response. The default is 15 s.
   */
  readonly stall: number;
  /**
   * How long a client may take in total to send a request body or to read an HTTP response, even if the
   * client never stalls. The default is 120 s.
   */
  readonly body: number;
}

export const DEFAULT_TIMEOUTS: Timeouts = { idle: 75_000, stall: 15_000, body: 120_000 };
