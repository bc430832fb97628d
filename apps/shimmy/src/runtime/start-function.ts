import { type CommandHandler, createCommandHandler, startProgressServer } from "@shimmy/adapters";
import type { Logger } from "@shimmy/protocol/internal";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { type PoolEvent, startPool, type WorkerPool } from "@shimmy/worker-pool";
import type { Metrics } from "../monitoring/metrics.ts";
import { adviceToUseHandler, withSettingsAdvice } from "./advice.ts";
import type { FunctionSpec } from "./function-spec.ts";
import { FunctionVersion } from "./function-version.ts";
import { describeLoops, loadParamsSchema } from "./params-schema.ts";

/** One version of an evaluation function, whose worker pool has been started. */
export interface RunningFunction {
  readonly spec: FunctionSpec;
  readonly pool: WorkerPool;
  readonly version: FunctionVersion;
  /** Validates a request, such as `eval` or `preview`, and runs it on the pool. */
  readonly commandHandler: CommandHandler;
  /** The JSON Schema for each request's `params`, if the function has one. */
  readonly paramsSchema: ParamsSchema | undefined;
  /** Whether the function can reach shimmy's loopback server for progress messages. */
  readonly canReportProgress: boolean;
  /** Stops the workers, and the server that receives their progress messages. */
  close(): Promise<void>;
}

/** The receivers of the worker pool's events. `log` and `onEvent` also get warnings about the settings. */
export interface Listeners {
  readonly log?: Logger;
  readonly onEvent?: (event: PoolEvent) => void;
}

// Each worker has its own process group. Without this listener, workers could outlive a crash of shimmy.
const openPools = new Set<WorkerPool>();
process.once("exit", () => {
  for (const pool of openPools) pool.kill();
});

/** Starts one version of the function. Only `FunctionHost` calls this. */
export async function startFunction(
  spec: FunctionSpec,
  { log, onEvent }: Listeners,
  metrics: Metrics,
): Promise<RunningFunction> {
  const { warmUpFile, allowNullAnswer, cases } = spec;
  const warn = (message: string) => {
    log?.warn({}, message);
    onEvent?.({ type: "warning", message });
  };
  for (const warning of spec.warnings) warn(warning);
  const paramsSchema = await loadParamsSchema(spec.paramsSchemaFile);
  for (const warning of [...(paramsSchema?.warnings ?? []), ...describeLoops(paramsSchema)])
    warn(`--params-schema: ${warning}`);
  for (const message of spec.notices) log?.info({}, message);
  if (warmUpFile && spec.pool.interface === "file") warn("--warmup has no effect with --interface file");
  // warm-up.ts is imported on demand, to keep start-up fast when there is no warm-up.
  const warmUpCalls = warmUpFile
    ? await (await import("./warm-up.ts")).loadWarmUpCalls(warmUpFile, spec, paramsSchema)
    : undefined;
  const version = new FunctionVersion(spec.version, (level, message) =>
    level === "warning" ? warn(message) : log?.info({}, message),
  );
  let hasSuggestedHandler = false;
  const progressServer = await startProgressServer(spec.maxProgressBytes).catch((error: Error) =>
    warn(`the function cannot report progress, because no loopback port can be opened: ${error.message}`),
  );
  const pool = await startPool({
    ...spec.pool,
    warmUpCalls,
    readFunctionVersion: version.read,
    // The pool calls this to give each worker process its own URL for posting progress.
    openProgressEndpoint: progressServer?.openEndpoint,
    log,
    onEvent(event) {
      metrics.recordPoolEvent(event);
      onEvent?.(event);
      const advice = hasSuggestedHandler ? undefined : adviceToUseHandler(spec, event);
      if (advice) {
        hasSuggestedHandler = true;
        warn(advice);
      }
    },
  }).catch((error: unknown) => {
    progressServer?.close();
    throw withSettingsAdvice(error, spec.pool.program);
  });
  openPools.add(pool);
  const { openSession } = pool;
  return {
    spec,
    pool,
    version,
    commandHandler: createCommandHandler({ openSession, paramsSchema, allowNullAnswer, cases, log }),
    paramsSchema,
    canReportProgress: progressServer !== undefined && !spec.pool.sandbox?.ownNamespaces.includes("net"),
    async close() {
      await pool.close();
      progressServer?.close();
      openPools.delete(pool);
    },
  };
}
