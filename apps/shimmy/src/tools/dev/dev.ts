import type { CommandHandler } from "@shimmy/adapters";
import { ShimmyError } from "@shimmy/protocol";
import type { Logger } from "@shimmy/protocol/internal";
import { startLogging } from "../../logging/logger.ts";
import { Metrics } from "../../monitoring/metrics.ts";
import { listen } from "../../runtime/listen.ts";
import { createAppRoutes } from "../../runtime/routes.ts";
import { type RunningFunction, startFunction } from "../../runtime/start-function.ts";
import { listenForStopSignals } from "../../runtime/stop-signals.ts";
import type { Settings } from "../../settings/settings.ts";
import { withoutRepeatedStartFailures } from "../start-failures.ts";
import { defaultTestFile } from "../test/test-file.ts";
import {
  logOutputOrFailure,
  withoutOutputAndFailures,
  withoutPreviews,
  withTracebacksInFeed,
} from "./dev-log.ts";
import { EventFeed } from "./event-feed.ts";
import { FunctionFiles } from "./function-files.ts";
import { withPlayground } from "./playground.ts";
import { saveTest } from "./save-test.ts";
import { watchFiles } from "./watch.ts";

/**
 * The file watcher reports changes with a delay. So the function still counts as busy for this long after a
 * task ends, in case the task wrote a file. See `trackActivity`.
 */
const FILE_EVENT_DELAY_MS = 300;

/**
 * Runs `shimmy dev`, and resolves to the exit status. Serves the evaluation function and the playground (a
 * web page for trying the function) on loopback, and restarts the function when its files change.
 * `findSchema` is called for each start, because the default params schema may be created or deleted.
 */
export function runDevServer(settings: Settings, findSchema: () => string | undefined): Promise<number> {
  const { log, flush } = startLogging({ level: settings["log-level"], format: settings["log-format"] });
  return serveAndWatch(settings, findSchema, log).finally(flush);
}

async function serveAndWatch(
  userSettings: Settings,
  findSchema: () => string | undefined,
  log: Logger,
): Promise<number> {
  const files = new FunctionFiles(userSettings);
  const settings = {
    ...userSettings,
    env: [...userSettings.env, ...files.variables],
    host: "127.0.0.1",
    h2c: false,
    "auth-key": undefined,
    // A request's cases (its alternative answers) are evaluated one at a time, until one matches. The
    // playground can then tell from the result's `matched_case` index which cases were evaluated.
    "cases-concurrency": 1,
  };
  const signals = listenForStopSignals();
  // The feed sends the function's output, progress and restarts to the playground.
  const feed = new EventFeed();
  const metrics = new Metrics();
  const start = () =>
    startFunction(
      { ...settings, "params-schema": findSchema() },
      {
        log: withTracebacksInFeed(withoutOutputAndFailures(log), feed),
        metrics,
        onEvent: withoutRepeatedStartFailures((event) => {
          logOutputOrFailure(log, settings["log-level"], event);
          feed.sendPoolEvent(event);
          files.recordPoolEvent(event);
        }),
      },
    );
  // `lastStarted` is the newest instance of the function that `start` has returned. Requests wait for
  // `current`, which is pending during a restart and rejects if the restart failed.
  let lastStarted = await start();
  let current: Promise<RunningFunction> = Promise.resolve(lastStarted);
  let activeTasks = 0;
  let lastTaskEndedAt = 0;
  void trackActivity(lastStarted.pool.started());

  /**
   * Stops the current instance, and never rejects. If `current` has rejected, `restart` has already reported
   * the error, and there is nothing to stop.
   */
  function stopCurrent(): Promise<void> {
    return current.then(({ close }) => close()).catch(() => {});
  }

  function restart(file: string): void {
    log.info({ file }, "restarting the function");
    const previousStopped = trackActivity(stopCurrent());
    current = previousStopped.then(async () => {
      lastStarted = await start();
      void trackActivity(lastStarted.pool.started());
      return lastStarted;
    });
    current.catch(({ message }: Error) => {
      log.error({}, message);
      feed.print("problem", message);
    });
    feed.restart(`${file} changed, so the function is restarting.`);
  }

  async function currentHandler(): Promise<CommandHandler> {
    const running = await current.catch((cause: Error) => {
      throw new ShimmyError("UNAVAILABLE", cause.message, undefined, { cause });
    });
    return running.commandHandler;
  }

  const commandHandler: CommandHandler = {
    validate: async (...args) => (await currentHandler()).validate(...args),
    async execute(request, context) {
      const progress = context.progress ?? feed.progressListenerFor(context.requestId);
      return trackActivity((await currentHandler()).execute(request, { ...context, progress }));
    },
  };

  /**
   * Counts the function as busy until `task` settles. A task is a start, a stop or a request. The function
   * may write files during a task, and those changes should not cause a restart.
   */
  function trackActivity<T>(task: Promise<T>): Promise<T> {
    activeTasks++;
    return task.finally(() => {
      activeTasks--;
      lastTaskEndedAt = performance.now();
    });
  }

  function isFunctionBusy(): boolean {
    return (
      activeTasks > 0 ||
      performance.now() - lastTaskEndedAt < FILE_EVENT_DELAY_MS ||
      lastStarted.pool.state().workers.starting > 0
    );
  }

  // The routes are created only once, so they get an object that forwards to the newest instance of the
  // function.
  const forwardingFunction = {
    ...lastStarted,
    commandHandler,
    pool: { state: () => lastStarted.pool.state() },
    get paramsSchema() {
      return lastStarted.paramsSchema;
    },
  };
  const routes = createAppRoutes(
    settings,
    forwardingFunction,
    () => lastStarted.pool.isReady(),
    withoutPreviews(log),
  );
  const readParamsSchema = () =>
    current.then(({ paramsSchema }) => paramsSchema?.text).catch(() => undefined);
  const playground = {
    feed,
    readParamsSchema,
    saveTest: (body: Uint8Array) => saveTest(defaultTestFile(settings), body, settings["allow-null-answer"]),
  };
  const stopWatching = await watchFiles(files, {
    isFunctionBusy,
    onChange: restart,
    onIgnoredChange(message) {
      log.info({}, message);
      feed.print("notice", message);
    },
  });
  try {
    const server = await listen(withPlayground(routes, playground), settings);
    log.info({}, `listening on http://127.0.0.1:${server.port} - open it in a browser for the playground`);
    // The first stop signal, such as Ctrl-C, starts a graceful stop. A second one kills the workers.
    await signals.first;
    void server.close();
    return 0;
  } finally {
    feed.close();
    await stopWatching();
    void signals.second.then(() => lastStarted.pool.kill());
    await stopCurrent();
  }
}
