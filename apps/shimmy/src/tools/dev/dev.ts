import type { CommandHandler } from "@shimmy/adapters";
import type { Logger } from "@shimmy/protocol/internal";
import { startLogging } from "../../logging/logger.ts";
import { FunctionHost } from "../../runtime/function-host.ts";
import { type FunctionSpec, functionSpec } from "../../runtime/function-spec.ts";
import { listen } from "../../runtime/listen.ts";
import { createAppRoutes, serverOptions } from "../../runtime/routes.ts";
import type { Listeners } from "../../runtime/start-function.ts";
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
  settings: Settings,
  findSchema: () => string | undefined,
  log: Logger,
): Promise<number> {
  const files = new FunctionFiles(settings);
  const signals = listenForStopSignals();
  // The feed sends the function's output, progress and restarts to the playground.
  const feed = new EventFeed();
  const spec = functionSpec(settings, { variables: files.variables });
  const createSpec = (): FunctionSpec => ({
    ...spec,
    paramsSchemaFile: findSchema(),
    // A request's cases (its alternative answers) are evaluated one at a time, until one matches. The
    // playground can then tell from the result's `matched_case` index which cases were evaluated.
    cases: { ...spec.cases, concurrency: 1 },
    isReplaceable: true,
  });
  const createListeners = (): Listeners => ({
    log: withTracebacksInFeed(withoutOutputAndFailures(log), feed),
    onEvent: withoutRepeatedStartFailures((event) => {
      logOutputOrFailure(log, settings["log-level"], event);
      feed.sendPoolEvent(event);
      files.recordPoolEvent(event);
    }),
  });
  const host = await FunctionHost.start(createSpec(), createListeners());
  let replaced = Promise.resolve();
  let activeTasks = 0;
  let lastTaskEndedAt = 0;
  void trackActivity(host.current.pool.started());

  function restart(file: string): void {
    log.info({ file }, "restarting the function");
    replaced = host.replace(createSpec, createListeners());
    trackActivity(replaced.then(() => host.current.pool.started())).catch(({ message }: Error) => {
      log.error({}, message);
      feed.print("problem", message);
    });
    feed.restart(`${file} changed, so the function is restarting.`);
  }

  const commandHandler: CommandHandler = {
    validate: (kind, body) => host.validate(kind, body),
    execute(request, context) {
      const progress = context.progress ?? feed.progressListenerFor(context.requestId);
      return trackActivity(host.execute(request, { ...context, progress }));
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
      host.current.pool.state().workers.starting > 0
    );
  }

  const { progress } = serverOptions(settings);
  const routes = createAppRoutes(host, withoutPreviews(log), { commandHandler, progress });
  const playground = {
    feed,
    readParamsSchema: () => replaced.then(() => host.current.paramsSchema?.text).catch(() => undefined),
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
    const server = await listen(withPlayground(routes, playground), settings, {
      host: "127.0.0.1",
      h2c: false,
    });
    log.info({}, `listening on http://127.0.0.1:${server.port} - open it in a browser for the playground`);
    // The first stop signal, such as Ctrl-C, starts a graceful stop. A second one kills the workers.
    await signals.first;
    void server.close();
    return 0;
  } finally {
    feed.close();
    await stopWatching();
    void signals.second.then(() => host.kill());
    await host.close();
  }
}
