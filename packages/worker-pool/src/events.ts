import type { ExitStatus, RequestContext } from "@shimmy/protocol/internal";

/**
 * The reasons for replacing a worker. `connection` means that the worker was alive but could no longer be
 * called. `cpu_time`, `memory` and `processes` each name a resource limit. The worker either exceeded that
 * limit, or was too close to the limit to take another call.
 */
export const RESTART_CAUSES = [
  "crash",
  "timeout",
  "connection",
  "failed_start",
  "max_requests",
  "cpu_time",
  "memory",
  "processes",
] as const;

/** A reason for replacing a worker. */
export type RestartCause = (typeof RESTART_CAUSES)[number];

/** Identifies the request that a worker was serving. */
export type RequestIdentity = Pick<RequestContext, "requestId" | "logFields">;

/**
 * Something that happened in the pool. `worker` is a worker's number, counted from 1. Number 0 is the fork
 * server, a process that loads the function once so that workers can be forked from it. Later releases may
 * add event types, so a listener should ignore any `type` that it does not know.
 *
 * @example
 * await startPool({ program, onEvent: (event) => event.type === "output" && console.log(event.line) });
 */
export type PoolEvent =
  | WorkerReadyEvent
  | WorkerStoppedEvent
  | { readonly type: "worker-replaced"; readonly cause: RestartCause }
  | FailureEvent
  | OutputEvent
  /** The function printed too fast, so some of its output was discarded. */
  | { readonly type: "output-dropped"; readonly worker: number; readonly bytes: number }
  /** The pool worked around a problem that an operator should know about. */
  | {
      readonly type: "warning";
      readonly worker?: number;
      readonly message: string;
      readonly code?: EventCode;
    }
  /** The pool made a choice that an operator may want to know about. */
  | { readonly type: "notice"; readonly message: string; readonly code?: EventCode }
  /** A sandbox with the `verbose` option is about to run this command line. */
  | { readonly type: "sandbox-starting"; readonly command: readonly string[] };

/** Identifies the warnings and notices that a listener may need to recognise. Later releases may add codes. */
type EventCode = "NOT_FORKED" | "UNSAFE_FORK" | "NO_TESTS";

export type PoolListener = (event: PoolEvent) => void;

/** An RPC worker, which is a long-lived process, can now be called. */
interface WorkerReadyEvent {
  readonly type: "worker-ready";
  readonly worker: number;
  readonly pid: number | undefined;
  /** How long the worker took to become ready. */
  readonly startMs: number;
  /** True if the worker did not answer a ping within the start timeout, and is only assumed to be ready. */
  readonly ignoredPing: boolean;
  /** Diagnostic details of the connection to this worker, such as its message `framing`. */
  readonly link: Readonly<Record<string, unknown>>;
}

/** An RPC worker and its descendants have ended. */
interface WorkerStoppedEvent {
  readonly type: "worker-stopped";
  readonly worker: number;
  /** Whether the worker was ended by SIGKILL. */
  readonly killed: boolean;
  /** Diagnostic details of the connection to this worker, as they were when the worker stopped. */
  readonly link: Readonly<Record<string, unknown>>;
}

/** A worker failed to start, crashed, timed out or exceeded a resource limit. */
interface FailureEvent {
  readonly type: "failure";
  readonly kind: FailureKind;
  readonly worker: number;
  readonly request: RequestIdentity | undefined;
  readonly message: string;
  /** The last lines that the worker printed, which often show the cause. */
  readonly lastOutput: readonly string[];
  /** How the process ended, if it did. */
  readonly exit?: ExitStatus;
  /** The error's stack trace, if the function's source file could not be loaded. */
  readonly traceback?: string;
}

/**
 * What the worker was doing when it failed: starting (`start`, or `start-timeout` if it took too long),
 * loading the function's source file (`load`), serving a call (`call`), or waiting for a call (`idle`).
 */
export type FailureKind = "start" | "start-timeout" | "load" | "call" | "idle";

/** A worker printed a line that is not a reply. */
interface OutputEvent {
  readonly type: "output";
  readonly worker: number;
  readonly request: RequestIdentity | undefined;
  readonly stream: "stdout" | "stderr";
  readonly line: string;
}
