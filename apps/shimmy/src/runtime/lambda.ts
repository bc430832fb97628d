import { setTimeout as sleep } from "node:timers/promises";
import { type CommandHandler, serveLambda } from "@shimmy/adapters";
import type { Logging } from "../logging/logger.ts";
import type { Settings } from "../settings/settings.ts";
import { UsageError } from "../usage-error.ts";
import { FunctionHost } from "./function-host.ts";
import { functionSpec } from "./function-spec.ts";
import { initPhaseLimits } from "./lambda-init.ts";
import { msSinceRuntimeLaunch } from "./launch-time.ts";
import { createAppRoutes, serverOptions } from "./routes.ts";
import { runWithLogging } from "./run-with-logging.ts";
import { listenForStopSignals } from "./stop-signals.ts";
import { keepHeapSmall } from "./v8-flags.ts";

/**
 * Handles Lambda's events until a stop signal arrives or the Runtime API fails. Resolves to the exit status.
 */
export function runLambdaRuntime(apiAddress: string, settings: Settings): Promise<number> {
  if (settings.record)
    throw new UsageError("--record (RECORD_FILE) cannot be used on AWS Lambda, which has no lasting disk");
  return runWithLogging(settings, (logging) => handleEvents(apiAddress, settings, logging));
}

async function handleEvents(
  apiAddress: string,
  settings: Settings,
  { log, flush }: Logging,
): Promise<number> {
  const signals = listenForStopSignals();
  const stop = new AbortController();
  const { workerWaitMs, deadlineMs, snapStart } = initPhaseLimits(process.env);
  const launchedAt = Date.now() - msSinceRuntimeLaunch();
  // This variable holds an AWS X-Ray trace id. Workers must not inherit the variable, because they would then
  // use the same id for every event that they serve.
  const { _X_AMZN_TRACE_ID: _traceId, ...inheritedEnv } = process.env;
  const host = await FunctionHost.start(functionSpec(settings, { inheritedEnv }), { log });
  const { pool } = host.current;
  // Lambda freezes the process between events, so a worker that is still starting, or is retrying a failed
  // start, makes progress only during an event. A request therefore waits for that worker instead of being
  // rejected. The wait is in `validate`, because that is a request's first step.
  const commandHandler: CommandHandler = {
    async validate(kind, body) {
      if (!pool.isReady()) await pool.started();
      return host.validate(kind, body);
    },
    execute: (request, context) => host.execute(request, context),
  };
  const routes = createAppRoutes(host, log, { ...serverOptions(settings), commandHandler });

  const serving = (async () => {
    // Lambda limits how long a runtime may take to ask for its first event, so the wait for the first worker
    // is limited too. A slower worker finishes starting during the first event.
    await Promise.race([pool.started(), sleep(Math.max(0, launchedAt + workerWaitMs - Date.now()))]);
    const concurrency = Math.max(1, Math.floor(Number(process.env.AWS_LAMBDA_MAX_CONCURRENCY)) || 1);
    log.info(
      { concurrency, function_version: await host.current.version.initial },
      "waiting for Lambda's events",
    );
    keepHeapSmall();
    const maxBodyBytes = settings["max-message-size"];
    await serveLambda({
      routes,
      api: apiAddress,
      concurrency,
      maxBodyBytes,
      log,
      beforeFreeze: flush,
      initDeadline: launchedAt + deadlineMs,
      snapStart,
      stop: stop.signal,
    });
  })();
  // Resolves to the error if serving fails, and to undefined if serving ends normally.
  const servingEnded = serving.catch((error: Error) => error);

  const stopReason = await Promise.race([signals.first, servingEnded]);
  if (stopReason instanceof Error)
    log.error({}, `stopping, because Lambda's Runtime API at ${apiAddress} failed: ${stopReason.message}`);
  else log.info({ signal: stopReason }, "stopping");
  stop.abort();
  void signals.second.then(() => host.kill());
  // A graceful stop waits for the pool to close and for `serveLambda` to end. A second signal kills the
  // workers, and shimmy then waits only for their processes to end.
  await Promise.race([Promise.all([host.close(), servingEnded]), signals.second.then(() => host.close())]);
  return stopReason instanceof Error ? 1 : 0;
}
