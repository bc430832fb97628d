import type { ShimmyError } from "@shimmy/protocol";
import type { HostRequest, HostResponse } from "./host.ts";
import type { RouteContext } from "./route-context.ts";

/**
 * The versioning and the error format that all the routes of one API share. shimmy serves two APIs: its own,
 * and the one in mued.ts.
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
   * are polled often, so their requests are not logged or counted.
   */
  readonly isProbe?: boolean;
  /** The default is the conventions of shimmy's own API. */
  readonly api?: ApiConventions;
  /** Handles an authenticated request. The router turns anything that this throws into an error response. */
  handle(context: RouteContext): HostResponse | Promise<HostResponse>;
}

/** A route and its path. Gateways may add a prefix to the path, so it is matched as a suffix. */
export type RouteEntry = readonly [pathSuffix: string, route: Route];
