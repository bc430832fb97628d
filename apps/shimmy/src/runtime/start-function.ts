import { commandRunner, type RunCommand, startSidecar } from "@shimmy/adapters";
import type { Logger } from "@shimmy/protocol";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { startPool, type WorkerPool } from "@shimmy/worker-pool";
import { Metrics } from "../monitoring/metrics.ts";
import type { Settings } from "../settings/settings.ts";
import { loadParamsSchema } from "./params-schema.ts";
import { sandboxOptions } from "./sandbox-options.ts";
import { workerEnvironment } from "./worker-environment.ts";

/** An evaluation function whose worker pool has been started. */
export interface RunningFunction {
  readonly pool: WorkerPool;
  readonly runCommand: RunCommand;
  readonly metrics: Metrics;
  readonly paramsSchema: ParamsSchema | undefined;
  /** Whether the function can reach its progress URL. */
  readonly canReportProgress: boolean;
  /** Stops the workers and releases everything else, for commands that keep running afterwards. */
  close(): Promise<void>;
}

/** Starts the evaluation function's workers. Every command that runs the function goes through here. */
export async function startFunction(
  settings: Settings,
  log: Logger,
  metrics = new Metrics(),
): Promise<RunningFunction> {
  for (const warning of settings.warnings) log.warn({}, warning);
  const transport = settings["rpc-transport"];
  const addresses = {
    stdio: undefined,
    ipc: settings["rpc-transport-ipc-endpoint"] || undefined,
    tcp: settings["rpc-transport-tcp-address"],
    http: settings["rpc-transport-http-url"],
    ws: settings["rpc-transport-ws-url"],
  };
  const paramsSchema = await loadParamsSchema(settings["params-schema"], log);
  const sidecar = await startSidecar(settings["progress-sidecar-max-body-bytes"]).catch((error: Error) => {
    log.warn(
      {},
      `the function cannot report progress, because no loopback port can be opened: ${error.message}`,
    );
  });
  const pool = await startPool({
    program: {
      command: settings.command,
      args: settings.arg,
      cwd: settings.cwd || undefined,
      env: workerEnvironment(settings, process.env),
    },
    interface: settings.interface,
    transport,
    address: addresses[transport],
    framing: settings["rpc-framing"],
    messageFormat: settings["message-format"],
    maxReplyBytes: settings["max-message-size"],
    minWorkers: settings["min-workers"],
    maxWorkers: settings["max-workers"],
    maxRequests: settings["worker-max-requests"],
    maxQueue: settings["max-queue"],
    queueTimeout: settings["queue-timeout"],
    startTimeout: settings["worker-start-timeout"],
    sendTimeout: settings["worker-send-timeout"],
    stopTimeout: settings["worker-stop-timeout"],
    idleTimeout: settings["worker-idle-timeout"],
    openOutlet: sidecar?.openOutlet,
    sandbox: sandboxOptions(settings),
    observer: metrics,
    log,
  });
  // Each worker has its own process group, so it would keep running if shimmy crashed.
  process.once("exit", pool.kill);
  const close = async () => {
    await pool.close();
    sidecar?.close();
    process.off("exit", pool.kill);
  };
  const caseOptions = {
    concurrency: settings["cases-concurrency"],
    appendedFeedback: settings["cases-appended-feedback"],
    log,
  };
  return {
    pool,
    runCommand: commandRunner(pool.openSession, caseOptions, paramsSchema),
    metrics,
    paramsSchema,
    canReportProgress: sidecar !== undefined && !(settings.sandbox && settings["sandbox-disable-network"]),
    close,
  };
}
