import type { OpenSession } from "@shimmy/protocol";
import { type PoolOptions, resolveOptions } from "./options.ts";
import type { PoolState } from "./pool/observer.ts";
import { Pool } from "./pool/pool.ts";
import { PoolSession } from "./pool/session.ts";
import { locate } from "./process/locate.ts";
import { withoutWireVariables } from "./workers/environment.ts";
import { rpcWorkers } from "./workers/rpc-workers.ts";
import { setUp } from "./workers/setup.ts";

export type { PoolOptions, Program } from "./options.ts";
export { type PoolObserver, type PoolState, RESTART_CAUSES } from "./pool/observer.ts";
export { SetupError } from "./process/locate.ts";
export type { SandboxOptions } from "./sandbox/options.ts";

export interface WorkerPool {
  readonly openSession: OpenSession;
  /** False while the function starts for the first time, while it cannot start, and after `close`. */
  isReady(): boolean;
  /** Resolves when some worker is up, or when none is being started because the last start failed. */
  started(): Promise<void>;
  state(): PoolState;
  /** Refuses those who wait and stops every worker. Resolves when nothing is left of them. */
  close(): Promise<void>;
  /** Like `close`, but kills the workers before it returns. */
  kill(): void;
}

/** Starts the first worker, without waiting for it. Rejects with a SetupError if it could never run, and
 * with a TypeError for an invalid option. */
export async function startPool(
  given: Pick<PoolOptions, "program"> & Partial<PoolOptions>,
): Promise<WorkerPool> {
  const resolved = resolveOptions(given);
  const options = { ...resolved, program: locate(withoutWireVariables(resolved.program)) };
  const setup = await setUp(options);
  const workers =
    options.interface === "file" ? (await import("./workers/file-workers.ts")).fileWorkers : rpcWorkers;
  const pool = new Pool(options, await workers(setup));
  // With a limit on requests, a worker must see no other student's response.
  const usesSpares = options.interface === "file" || options.maxRequests === Number.POSITIVE_INFINITY;
  return {
    openSession: (context) => new PoolSession(pool, context, usesSpares),
    isReady: () => pool.ready,
    started: () => pool.started(),
    state: () => pool.state,
    close: () => pool.close().then(() => setup.sandbox?.close()),
    kill: () => pool.kill(),
  };
}
