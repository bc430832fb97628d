import { setTimeout as sleep } from "node:timers/promises";
import { type CommandHandler, serveLambda } from "@shimmy/adapters";
import type { Logging } from "../logging/logger.ts";
import type { Settings } from "../settings/settings.ts";
import { initPhaseLimits } from "./lambda-init.ts";
import { msSinceRuntimeLaunch } from "./launch-time.ts";
import { createAppRoutes } from "./routes.ts";
import { runWithLogging } from "./run-with-logging.ts";
import { startFunction } from "./start-function.ts";
import { listenForStopSignals } from "./stop-signals.ts";
import { keepHeapSmall } from "./v8-flags.ts";

/**
 * Handles Lambda's events until a stop signal arrives or the Runtime API fails. Resolves to the exit status.
 */
export function runLambdaRuntime(apiAddress: string, settings: Settings): Promise<number> {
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
  // Otherwise the workers would inherit this AWS X-Ray trace id, and keep it for every event that they serve.
  delete process.env._X_AMZN_TRACE_ID;
  const running = await startFunction(settings, { log });
  const { pool, commandHandler } = running;
  // `validate` is a request's first step. It waits for the workers to start, so that the request is not
  // rejected. Lambda freezes the process between events, so a function that failed to start can recover only
  // while an event is being handled.
  const handlerThatAwaitsStart: CommandHandler = {
    ...commandHandler,
    async validate(...args) {
      if (!pool.isReady()) await pool.started();
      return commandHandler.validate(...args);
    },
  };
  const routes = createAppRoutes(
    settings,
    { ...running, commandHandler: handlerThatAwaitsStart },
    pool.isReady,
    log,
  );

  const serving = (async () => {
    // Lambda limits how long a runtime may take to ask for its first event. If the first worker takes longer,
    // it finishes starting during that event.
    await Promise.race([pool.started(), sleep(Math.max(0, launchedAt + workerWaitMs - Date.now()))]);
    const concurrency = Math.max(1, Math.floor(Number(process.env.AWS_LAMBDA_MAX_CONCURRENCY)) || 1);
    log.info({ concurrency }, "waiting for Lambda's events");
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
  // This resolves when serving ends: to the error if it failed, and otherwise to undefined.
  const servingEnded = serving.catch((error: Error) => error);

  const stopReason = await Promise.race([signals.first, servingEnded]);
  if (stopReason instanceof Error)
    log.error({}, `stopping, because Lambda's Runtime API at ${apiAddress} failed: ${stopReason.message}`);
  else log.info({ signal: stopReason }, "stopping");
  stop.abort();
  void signals.second.then(pool.kill);
  // A graceful stop waits for the pool to close and for `serveLambda` to end. After a second signal, only the
  // pool is waited for.
  await Promise.race([Promise.all([pool.close(), servingEnded]), signals.second.then(pool.close)]);
  return stopReason instanceof Error ? 1 : 0;
}
