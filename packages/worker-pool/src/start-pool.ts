import type { OpenSession } from "@shimmy/protocol/internal";
import { type PoolOptions, resolveOptions } from "./options.ts";
import { Pool } from "./pool/pool.ts";
import { PoolSession } from "./pool/session.ts";
import type { PoolState } from "./pool/types.ts";
import { createWorkerConfig } from "./workers/config.ts";
import { rpcWorkers } from "./workers/rpc-workers.ts";

/** The running processes of one evaluation function. */
export interface WorkerPool {
  /** Opens a session for one request. The session keeps its worker until it is closed. */
  readonly openSession: OpenSession;
  /** False while the function starts for the first time, while it cannot start, and after `close`. */
  isReady(): boolean;
  /**
   * Resolves when a worker is ready, or when no worker is starting any more, for example because the start
   * failed. It never rejects, so check `isReady` afterwards.
   */
  started(): Promise<void>;
  state(): PoolState;
  /** Rejects the queued requests and stops every worker. Resolves when all of their processes have ended. */
  close(): Promise<void>;
  /** Like `close`, but kills the workers synchronously, so it can be used in an `exit` handler. */
  kill(): void;
}

/**
 * Creates a pool and starts its first worker, without waiting for that worker to be ready. Rejects with a
 * SetupError if the function could never run, and with a TypeError if an option is invalid.
 *
 * @example
 * const pool = await startPool({ program: { command: "python3", args: ["main.py"], env: process.env } });
 * const session = pool.openSession({ requestId: "1", signal: AbortSignal.timeout(30_000) });
 * const reply = await session.call("eval", payload).finally(() => session.close());
 * await pool.close();
 */
export async function startPool(
  options: Pick<PoolOptions, "program"> & Partial<PoolOptions>,
): Promise<WorkerPool> {
  const config = await createWorkerConfig(resolveOptions(options));
  const usesFiles = config.interface === "file";
  const createFactory = usesFiles ? (await import("./workers/file-workers.ts")).fileWorkers : rpcWorkers;
  const factory = await createFactory(config);
  const pool = new Pool(config, factory);
  // A request may run some of its calls in parallel on spare (otherwise idle) workers. Setting `maxRequests`
  // turns this off, because that option is used to keep different students' requests in different processes.
  // A spare worker would go on to serve another student. The `file` interface can always use spare workers,
  // because it starts a new process for every call.
  const usesSpareWorkers = usesFiles || config.maxRequests === Number.POSITIVE_INFINITY;
  return {
    openSession(context) {
      const session = new PoolSession(pool, context, usesSpareWorkers);
      return factory.wrapSession?.(session, context) ?? session;
    },
    isReady: () => pool.ready,
    started: () => pool.started(),
    state() {
      const workerMemoryBytes = config.limiter.measureMemory();
      return workerMemoryBytes === undefined ? pool.state : { ...pool.state, workerMemoryBytes };
    },
    close: () => pool.close().then(() => config.sandbox?.close()),
    kill: () => pool.kill(),
  };
}
