import { type CommandHandler, createCommandHandler, startProgressServer } from "@shimmy/adapters";
import type { Logger } from "@shimmy/protocol/internal";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { type PoolEvent, startPool, type WorkerPool } from "@shimmy/worker-pool";
import { Metrics } from "../monitoring/metrics.ts";
import type { Settings } from "../settings/settings.ts";
import { adviceToUseHandler, withSettingsAdvice } from "./advice.ts";
import { describeLoops, loadParamsSchema } from "./params-schema.ts";
import { poolOptions } from "./pool-options.ts";

/** An evaluation function whose worker pool has been started. */
export interface RunningFunction {
  readonly pool: WorkerPool;
  /** Validates a request, such as `eval` or `preview`, and runs it on the pool. */
  readonly commandHandler: CommandHandler;
  readonly metrics: Metrics;
  /** The JSON Schema for each request's `params`, if the function has one. */
  readonly paramsSchema: ParamsSchema | undefined;
  /** Whether the function can reach shimmy's loopback server for progress messages. */
  readonly canReportProgress: boolean;
  /**
   * Stops the workers, and the server that receives their progress messages. shimmy kills the workers anyway
   * when it exits, so call this only to stop them gracefully, or if shimmy will keep running.
   */
  close(): Promise<void>;
}

/** The receivers of the worker pool's events. `log` and `onEvent` also get warnings about the settings. */
export interface Listeners {
  readonly log?: Logger;
  readonly onEvent?: (event: PoolEvent) => void;
  /** Pass this to keep the same metrics across restarts of the function. The default is a new instance. */
  readonly metrics?: Metrics;
}

/** Starts the evaluation function's workers. Every subcommand that runs the function calls this. */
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
  for (const warning of [...(paramsSchema?.warnings ?? []), ...describeLoops(paramsSchema)])
    warn(`--params-schema: ${warning}`);
  for (const message of settings.notices) log?.info({}, message);
  if (settings.warmup && settings.interface === "file") warn("--warmup has no effect with --interface file");
  // warm-up.ts is imported on demand, to keep start-up fast when there is no warm-up.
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
    // The pool calls this to give each worker process its own URL for posting progress.
    openProgressEndpoint: progressServer?.openEndpoint,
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
  // Each worker has its own process group. Without this listener, workers could outlive a crash of shimmy.
  process.once("exit", pool.kill);
  // These options control how the alternative answers in a request's `params.cases` are evaluated.
  const cases = {
    concurrency: settings["cases-concurrency"],
    appendedFeedback: settings["cases-appended-feedback"],
  };
  return {
    pool,
    commandHandler: createCommandHandler({
      openSession: pool.openSession,
      paramsSchema,
      allowNullAnswer: settings["allow-null-answer"],
      cases,
      log,
    }),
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
