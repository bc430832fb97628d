import type { JsonPieces, RequestKind, ShimmyError } from "@shimmy/protocol";
import type { OnValid } from "../commands/run-command.ts";
import type { HostRequest, HostResponse } from "./exchange.ts";

/** A request that has been let in. */
export interface Admitted {
  readonly request: HostRequest;
  readonly requestId: string;
  /** Reads the body, if this kind has one, and has the function answer. Rejects only with a ShimmyError. */
  run(kind: RequestKind, onValid?: OnValid): Promise<JsonPieces>;
  /** The response for whatever was thrown. Anything but a ShimmyError is logged, and not shown. */
  refuse(error: unknown): HostResponse;
}

/** How a family of routes words things. */
export interface Dialect {
  /** Throws if the request asks for a version of the API that shimmy does not speak. */
  checkVersion(request: HostRequest): void;
  errorResponse(error: ShimmyError): HostResponse;
  /** For every response, errors too. */
  headersFor(request: HostRequest): Record<string, string>;
}

export interface Route {
  readonly methods: readonly string[];
  readonly needsKey: boolean;
  /** It never calls the function, and is asked too often to be logged or counted. */
  readonly isProbe?: boolean;
  /** Absent for shimmy's own. */
  readonly dialect?: Dialect;
  answer(admitted: Admitted): HostResponse | Promise<HostResponse>;
}

/** Gateways forward a prefix, so a path matches by its end. */
export type NamedRoute = readonly [ending: string, route: Route];
