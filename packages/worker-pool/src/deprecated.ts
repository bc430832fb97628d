// Deprecated parts of the public API. They keep working, because earlier releases included them.
import type { ProgressEndpoint } from "@shimmy/protocol/internal";
import type { PoolEvent, RestartCause } from "./events.ts";

/** @deprecated Use the `onEvent` option, with the events `worker-ready` and `worker-replaced`. */
export interface PoolObserver {
  /** `ms` is how long the worker took to become ready. */
  workerStarted(ms: number): void;
  workerReplaced(cause: RestartCause): void;
}

export interface DeprecatedPoolOptions {
  /** @deprecated Use `onEvent`. */
  readonly observer?: PoolObserver;
  /** @deprecated Use `openProgressEndpoint`. */
  readonly openOutlet?: () => ProgressEndpoint;
}

/** Passes an event to the deprecated `observer` option, if `PoolObserver` has a method for that event. */
export function notifyObserver({ observer }: DeprecatedPoolOptions, event: PoolEvent): void {
  if (event.type === "worker-ready") observer?.workerStarted(event.startMs);
  else if (event.type === "worker-replaced") observer?.workerReplaced(event.cause);
}
