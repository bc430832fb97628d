import type { RunCommand } from "@shimmy/adapters";
import { type Logger, ShimmyError } from "@shimmy/protocol";
import { type RunningFunction, startFunction } from "../../commands/function.ts";
import { listen } from "../../commands/listen.ts";
import { routesFor } from "../../commands/routes.ts";
import { stopSignals } from "../../commands/stop-signals.ts";
import type { Settings } from "../../settings/settings.ts";
import { Feed } from "./feed.ts";
import { withPlayground } from "./playground.ts";
import { watchFiles } from "./watch.ts";

/** A file's change is heard of a little after the call that made it. */
const AFTER_A_CALL_MS = 300;

/** Serves the function and the playground on loopback, and starts the function afresh when it is edited. */
export async function dev(given: Settings, plainLog: Logger): Promise<number> {
  // Cases run in order, so that the page can tell from the result which of them ran.
  const settings = { ...given, host: "127.0.0.1", h2c: false, "auth-key": undefined, "cases-concurrency": 1 };
  const signals = stopSignals();
  const feed = new Feed();
  const log = feed.tap(plainLog);
  let latest = await startFunction(settings, log);
  let current: Promise<RunningFunction> = Promise.resolve(latest);
  let calls = 0;
  let lastCallAt = 0;
  void whileBusy(latest.pool.started());

  function restart(file: string): void {
    log.info({ file }, "restarting the function");
    const previous = whileBusy(current.then(({ close }) => close()).catch(() => {}));
    current = previous.then(async () => {
      latest = await startFunction(settings, log, latest.metrics);
      void whileBusy(latest.pool.started());
      return latest;
    });
    current.catch((error: Error) => log.error({}, error.message));
    feed.send("restart", file);
  }

  const runCommand: RunCommand = async (kind, body, context, onValid) => {
    const running = await current.catch(({ message }: Error) => {
      throw new ShimmyError("UNAVAILABLE", message);
    });
    return whileBusy(
      running.runCommand(kind, body, { ...context, progress: feed.progressOf(context.requestId) }, onValid),
    );
  };
  function whileBusy<T>(work: Promise<T>): Promise<T> {
    calls++;
    return work.finally(() => {
      calls--;
      lastCallAt = performance.now();
    });
  }
  function isRunning(): boolean {
    return (
      calls > 0 ||
      performance.now() - lastCallAt < AFTER_A_CALL_MS ||
      latest.pool.state().workers.starting > 0
    );
  }

  const changing = { ...latest, runCommand, pool: { state: () => latest.pool.state() } };
  const routes = routesFor(settings, changing, () => latest.pool.isReady(), log);
  const schemaText = () => current.then(({ paramsSchema }) => paramsSchema?.text).catch(() => undefined);
  const stopWatching = await watchFiles(settings, {
    isRunning,
    onChange: restart,
    onPassedOver(file) {
      const message = `${file} changed while the function ran, so it is taken for its own. If you changed it, save it again`;
      log.info({}, message);
      feed.send("notice", message);
    },
  });
  try {
    const server = await listen(withPlayground(routes, feed, schemaText), settings);
    log.info({}, `listening on http://127.0.0.1:${server.port} - open it in a browser for the playground`);
    await signals.first;
    void server.close();
    return 0;
  } finally {
    feed.close();
    await stopWatching();
    void signals.second.then(() => latest.pool.kill());
    await current.then(({ close }) => close()).catch(() => {});
  }
}
