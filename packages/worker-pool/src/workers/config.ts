import { findTransport, type TransportDefinition } from "@shimmy/transports";
import { notifyObserver } from "../deprecated.ts";
import type { PoolListener } from "../events.ts";
import { Limiter } from "../limits/limiter.ts";
import { logEvent } from "../log-events.ts";
import type { PoolOptions } from "../options.ts";
import { locate } from "../process/locate.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import { withoutTransportVariables } from "./environment.ts";

/** The pool's options after they have been checked against this machine. */
export interface WorkerConfig extends Omit<PoolOptions, "transport" | "sandbox" | "log" | "onEvent"> {
  readonly transport: TransportDefinition;
  readonly sandbox?: Sandbox;
  readonly limiter: Limiter;
  /** Sends an event to the log, to the deprecated `observer` option and to `onEvent`. */
  readonly emit: PoolListener;
}

/**
 * Finds the workers' program, and checks that this machine can enforce the resource limits and run the
 * sandbox. Rejects with a SetupError if the program cannot be run or a check fails.
 */
export async function createWorkerConfig(options: PoolOptions): Promise<WorkerConfig> {
  const transport = options.customTransport ?? findTransport(options.transport);
  const program = locate(withoutTransportVariables(options.program));
  const emit: PoolListener = (event) => {
    logEvent(options.log, event);
    notifyObserver(options, event);
    options.onEvent?.(event);
  };
  const limiter = new Limiter(options.limits, options.sandbox);
  // `openOutlet` is the deprecated name of `openProgressEndpoint`.
  const openProgressEndpoint = options.openProgressEndpoint ?? options.openOutlet;
  const config = { ...options, transport, program, limiter, emit, openProgressEndpoint, sandbox: undefined };
  if (!options.sandbox) return config;

  const { Sandbox, sandboxError } = await import("../sandbox/sandbox.ts");
  // A sandbox with its own network namespace has no access to the machine's network.
  const isOffline = options.sandbox.ownNamespaces.includes("net");
  if (isOffline && options.interface === "rpc" && transport.needsNetwork) {
    throw sandboxError(
      `the transport ${transport.name} needs the network, which is disabled; use stdio, ipc or files`,
    );
  }
  return {
    ...config,
    sandbox: await Sandbox.create(options.sandbox, program, emit),
    // A progress endpoint is on shimmy's loopback interface, which a sandbox without the network cannot reach.
    openProgressEndpoint: isOffline ? undefined : openProgressEndpoint,
  };
}
