import { setTimeout as sleep } from "node:timers/promises";
import { type RunCommand, serveLambda } from "@shimmy/adapters";
import type { Logging } from "../logging/logger.ts";
import type { Settings } from "../settings/settings.ts";
import { keepHeapSmall } from "./engine.ts";
import { startFunction } from "./function.ts";
import { initPhase } from "./lambda-init.ts";
import { processAgeMs } from "./process-age.ts";
import { routesFor } from "./routes.ts";
import { stopSignals } from "./stop-signals.ts";

/** Answers Lambda's events until a signal says stop, or Lambda fails. Resolves to the exit status. */
export async function lambda(api: string, settings: Settings, { log, flush }: Logging): Promise<number> {
  const signals = stopSignals();
  const stop = new AbortController();
  const { workerWaitMs, deadlineMs, snapStart } = initPhase(process.env);
  const startedAt = Date.now() - processAgeMs();
  // An inherited value belongs to none of the invocations that the workers will serve.
  delete process.env._X_AMZN_TRACE_ID;
  const running = await startFunction(settings, log);
  const { pool, runCommand } = running;
  // Between events nothing runs, so a function that failed to start can only recover while one waits for it.
  const patiently: RunCommand = async (...request) => {
    if (!pool.isReady()) await pool.started();
    return runCommand(...request);
  };
  const routes = routesFor(settings, { ...running, runCommand: patiently }, pool.isReady, log);

  const serving = (async () => {
    await Promise.race([pool.started(), sleep(Math.max(0, startedAt + workerWaitMs - Date.now()))]);
    const concurrency = Math.max(1, Math.floor(Number(process.env.AWS_LAMBDA_MAX_CONCURRENCY)) || 1);
    log.info({ concurrency }, "waiting for Lambda's events");
    keepHeapSmall();
    const maxBodyBytes = settings["max-message-size"];
    await serveLambda({
      routes,
      api,
      concurrency,
      maxBodyBytes,
      log,
      beforeFreeze: flush,
      initDeadline: startedAt + deadlineMs,
      snapStart,
      stop: stop.signal,
    });
  })();
  const failed = serving.catch((error: Error) => error);

  const cause = await Promise.race([signals.first, failed]);
  if (cause instanceof Error)
    log.error({}, `stopping, since Lambda's Runtime API at ${api} failed: ${cause.message}`);
  else log.info({ signal: cause }, "stopping");
  stop.abort();
  void signals.second.then(pool.kill);
  await Promise.race([Promise.all([pool.close(), failed]), signals.second.then(pool.close)]);
  return cause instanceof Error ? 1 : 0;
}
