import { setTimeout as sleep } from "node:timers/promises";
import { type RunCommand, serveLambda } from "@shimmy/adapters";
import type { Logging } from "../logging/logger.ts";
import type { Settings } from "../settings/settings.ts";
import { keepHeapSmall } from "./engine.ts";
import { startFunction } from "./function.ts";
import { routesFor } from "./routes.ts";
import { stopSignals } from "./stop-signals.ts";

/** Init ends at the first poll. Its CPU is free, but after 10 s Lambda starts the process again. */
const INIT_MS = 9000;

/** Answers Lambda's events until a signal says stop, or Lambda fails. Resolves to the exit status. */
export async function lambda(api: string, settings: Settings, { log, flush }: Logging): Promise<number> {
  const signals = stopSignals();
  const stop = new AbortController();
  const running = await startFunction(settings, log);
  const { pool, runCommand } = running;
  // Between events nothing runs, so a function that failed to start can only recover while one waits for it.
  const patiently: RunCommand = async (...request) => {
    if (!pool.isReady()) await pool.started();
    return runCommand(...request);
  };
  const routes = routesFor(settings, { ...running, runCommand: patiently }, pool.isReady, log);

  const serving = (async () => {
    await Promise.race([pool.started(), sleep(Math.max(0, INIT_MS - performance.now()))]);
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
