import type { ShimmyError } from "@shimmy/protocol";
import type { HostRequest, HostResponse } from "./host.ts";
import type { RouteContext } from "./route-context.ts";

/**
 * The versioning and the error format that all the routes of one API share. shimmy serves two APIs: its own,
 * and µEd, an HTTP API for educational services (see mued.ts).
 */
export interface ApiConventions {
  /** Throws if the request asks for an unsupported version of the API. */
  checkVersion(request: HostRequest): void;
  errorResponse(error: ShimmyError): HostResponse;
  /** Returns the headers to add to every HTTP response, including errors. */
  responseHeaders(request: HostRequest): Record<string, string>;
}

export interface Route {
  readonly methods: readonly string[];
  readonly requiresAuth: boolean;
  /**
   * True for a route such as `/health` or `/metrics`, which never calls the evaluation function. Such routes
   * are polled often, so their requests are left out of the log and the metrics.
   */
  readonly isProbe?: boolean;
  /** The conventions of the API that the route belongs to. Omit this for shimmy's own API. */
  readonly api?: ApiConventions;
  /**
   * Handles a request that has passed the router's checks of the API key (if required), the API version and
   * the method. The router turns any thrown error into an error response.
   */
  handle(context: RouteContext): HostResponse | Promise<HostResponse>;
}

/** A route and its path. The path is matched as a suffix, because a gateway may add a prefix. */
export type RouteEntry = readonly [pathSuffix: string, route: Route];
