import { type CommandHandler, createCommandHandler, startProgressServer } from "@shimmy/adapters";
import type { Logger } from "@shimmy/protocol/internal";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { type PoolEvent, startPool, type WorkerPool } from "@shimmy/worker-pool";
import { Metrics } from "../monitoring/metrics.ts";
import type { Settings } from "../settings/settings.ts";
import { adviceToUseHandler, withSettingsAdvice } from "./advice.ts";
import { loadParamsSchema } from "./params-schema.ts";
import { poolOptions } from "./pool-options.ts";

/** An evaluation function whose worker pool has been started. */
export interface RunningFunction {
  readonly pool: WorkerPool;
  readonly commandHandler: CommandHandler;
  readonly metrics: Metrics;
  readonly paramsSchema: ParamsSchema | undefined;
  /** Whether the function can reach the loopback URL to which it posts progress messages. */
  readonly canReportProgress: boolean;
  /**
   * Stops the workers and the progress server. A command needs this only if shimmy keeps running afterwards.
   */
  close(): Promise<void>;
}

/** Where a running function reports what happens. */
export interface Listeners {
  /** Without a log, the pool's events go only to `onEvent`. */
  readonly log?: Logger;
  readonly onEvent?: (event: PoolEvent) => void;
  readonly metrics?: Metrics;
}

/** Starts the evaluation function's workers. Every command that runs the function calls this. */
export async function startFunction(
  settings: Settings,
  { log, onEvent, metrics = new Metrics() }: Listeners,
): Promise<RunningFunction> {
  const warn = (message: string) => {
    log?.warn({}, message);
    onEvent?.({ type: "warning", message });
  };
  for (const warning of settings.warnings) warn(warning);
  const paramsSchema = await loadParamsSchema(settings["params-schema"]);
  for (const warning of paramsSchema?.warnings ?? []) warn(`--params-schema: ${warning}`);
  for (const message of settings.notices) log?.info({}, message);
  if (settings.warmup && settings.interface === "file") warn("--warmup has no effect with --interface file");
  const warmUpCalls = settings.warmup
    ? await (await import("./warm-up.ts")).loadWarmUpCalls(settings.warmup, settings, paramsSchema)
    : undefined;
  const options = poolOptions(settings);
  let hasSuggestedHandler = false;
  const progressServer = await startProgressServer(settings["progress-sidecar-max-body-bytes"]).catch(
    (error: Error) =>
      warn(`the function cannot report progress, because no loopback port can be opened: ${error.message}`),
  );
  const pool = await startPool({
    ...options,
    warmUpCalls,
    openOutlet: progressServer?.openEndpoint,
    log,
    onEvent(event) {
      metrics.recordPoolEvent(event);
      onEvent?.(event);
      const advice = hasSuggestedHandler ? undefined : adviceToUseHandler(settings, event);
      if (advice) {
        hasSuggestedHandler = true;
        warn(advice);
      }
    },
  }).catch((error: unknown) => {
    progressServer?.close();
    throw withSettingsAdvice(error, settings);
  });
  // Each worker has its own process group, so it would keep running if shimmy crashed.
  process.once("exit", pool.kill);
  const cases = {
    concurrency: settings["cases-concurrency"],
    appendedFeedback: settings["cases-appended-feedback"],
  };
  return {
    pool,
    commandHandler: createCommandHandler({ openSession: pool.openSession, paramsSchema, cases, log }),
    metrics,
    paramsSchema,
    canReportProgress:
      progressServer !== undefined && !(settings.sandbox && settings["sandbox-disable-network"]),
    async close() {
      await pool.close();
      progressServer?.close();
      process.off("exit", pool.kill);
    },
  };
}
