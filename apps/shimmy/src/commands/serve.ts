import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "@shimmy/protocol";
import type { Settings } from "../settings/settings.ts";
import { keepHeapSmall } from "./engine.ts";
import { startFunction } from "./function.ts";
import { hostInUrl, listen } from "./listen.ts";
import { routesFor } from "./routes.ts";
import { statusAfter, stopSignals } from "./stop-signals.ts";

const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** How long a forced stop waits for killed workers' sockets and folders to be removed. */
const TIDY_MS = 1000;

/** Serves until a signal says stop. Resolves to the exit status. */
export async function serve(settings: Settings, log: Logger): Promise<number> {
  const signals = stopSignals();
  const running = await startFunction(settings, log);
  const { pool } = running;
  let draining = false;
  const isReady = () => !draining && pool.isReady();
  const routes = routesFor(settings, running, isReady, log);
  const server = await listen(routes, settings).catch(async (error) => {
    pool.kill();
    await pool.close();
    throw error;
  });
  log.info({ port: server.port }, `listening on http://${hostInUrl(settings.host)}:${server.port}`);
  void pool.started().then(keepHeapSmall);

  log.info({ signal: await signals.first }, "stopping; a second signal stops at once");
  draining = true;
  const drained = (async () => {
    server.discourage();
    await sleep(Math.min(settings["shutdown-delay"], LONGEST_TIMER_MS));
    await server.close();
    await pool.close();
  })();
  const forcedBy = await Promise.race([drained, signals.second]);
  if (!forcedBy) return 0;

  log.warn({ signal: forcedBy }, "killing the workers");
  pool.kill();
  await Promise.race([pool.close(), sleep(TIDY_MS)]);
  return statusAfter(forcedBy);
}
