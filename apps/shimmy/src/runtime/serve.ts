import { setTimeout as sleep } from "node:timers/promises";
import { type Logger, MAX_TIMER_MS } from "@shimmy/protocol/internal";
import { isCloudRunPort } from "../settings/cloud-run.ts";
import type { Settings } from "../settings/settings.ts";
import { FunctionHost } from "./function-host.ts";
import { functionSpec } from "./function-spec.ts";
import { formatHostForUrl, listen } from "./listen.ts";
import { createAppRoutes, serverOptions } from "./routes.ts";
import { runWithLogging } from "./run-with-logging.ts";
import { exitStatusForSignal, listenForStopSignals } from "./stop-signals.ts";
import { keepHeapSmall } from "./v8-flags.ts";

/** How long a forced stop waits for the killed workers' sockets and temporary directories to be removed. */
const CLEANUP_TIMEOUT_MS = 1000;

/** Serves the function over HTTP until a stop signal arrives. Resolves to the exit status. */
export function runHttpServer(settings: Settings): Promise<number> {
  return runWithLogging(settings, ({ log }) => serve(settings, log));
}

async function serve(settings: Settings, log: Logger): Promise<number> {
  const signals = listenForStopSignals();
  // On Google Cloud Run, shimmy listens on PORT. The workers must not inherit that variable, because a
  // function that starts its own server on PORT would compete with shimmy for the port.
  const { PORT: _port, ...envWithoutPort } = process.env;
  const inheritedEnv = isCloudRunPort(settings.port, process.env) ? envWithoutPort : process.env;
  const host = await FunctionHost.start(functionSpec(settings, { inheritedEnv }), { log });
  const { pool, version } = host.current;
  const abandonStart = async (error: unknown): Promise<never> => {
    host.kill();
    await host.close();
    throw error;
  };
  const recorder = await startRecorderIfWanted(host, settings, log).catch(abandonStart);
  let isDraining = false;
  const isReady = () => !isDraining && pool.isReady();
  const commandHandler = recorder?.commandHandler ?? host;
  const routes = createAppRoutes(host, log, { ...serverOptions(settings), commandHandler, isReady });
  const server = await listen(routes, settings).catch(abandonStart);
  log.info(
    { port: server.port, function_version: await version.initial },
    `listening on http://${formatHostForUrl(settings.host)}:${server.port}`,
  );
  // Changing V8's flags slows the loading of Node's built-in modules, so it is done after start-up.
  void pool.started().then(keepHeapSmall);

  const firstSignal = await signals.first;
  log.info({ signal: firstSignal }, "stopping; a second signal stops at once");
  isDraining = true;
  const drained = (async () => {
    server.disableKeepAlive();
    // Keep serving while /ready returns 503, so that a load balancer has time to stop sending requests here.
    await sleep(Math.min(settings["shutdown-delay"], MAX_TIMER_MS));
    await server.close();
    await host.close();
    await recorder?.close();
  })();
  const secondSignal = await Promise.race([drained, signals.second]);
  if (!secondSignal) return 0;

  log.warn({ signal: secondSignal }, "killing the workers");
  host.kill();
  await Promise.race([host.close().then(recorder?.close), sleep(CLEANUP_TIMEOUT_MS)]);
  return exitStatusForSignal(secondSignal);
}

async function startRecorderIfWanted(host: FunctionHost, settings: Settings, log: Logger) {
  if (!settings.record) return undefined;
  const { startRecorder } = await import("../recording/recorder.ts");
  return startRecorder(
    host,
    { path: settings.record, maxBytes: settings["record-max-size"] || Infinity },
    log,
  );
}
