import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2ServerRequest, Http2ServerResponse } from "node:http2";

export type NodeRequest = IncomingMessage | Http2ServerRequest;
export type NodeResponse = ServerResponse | Http2ServerResponse;

/** How long a client may take, in milliseconds. */
export interface Patience {
  /** Between requests. Longer than a load balancer's 60 s, so that the balancer closes first. */
  readonly idle: number;
  /** For the headers, for each further part of a body, and for reading each part of a response. */
  readonly stall: number;
  /** For a whole request body or response, however steadily it moves. */
  readonly body: number;
}

export const PATIENCE: Patience = { idle: 75_000, stall: 15_000, body: 120_000 };
