// Deprecated names and signatures that still work. Each one is implemented with the current API.
import type {
  JsonChunks,
  OpenSession,
  ParsedRequest,
  RequestContext,
  RequestKind,
} from "@shimmy/protocol/internal";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { type CommandHandler, type CommandHandlerOptions, createCommandHandler } from "./commands/handler.ts";
import type { RequestBody } from "./commands/request-body.ts";
import { type ProgressServer, startProgressServer } from "./progress/progress-server.ts";
import type { Routes } from "./routes/host.ts";
import { createRouter, type RouterOptions } from "./routes/router.ts";
import { type HttpServerOptions, startHttpServer } from "./server/server.ts";
import type { Timeouts } from "./server/types.ts";

/**
 * Validates and executes a request in one call, and calls `onValid` between the two steps. If `onValid`
 * returns a promise, execution waits for that promise, whose fields then override those of `context`.
 *
 * @deprecated Use {@link CommandHandler}, and call `validate` and then `execute`.
 */
export type RunCommand = (
  kind: RequestKind,
  body: RequestBody,
  context: RequestContext,
  onValid?: (request: ParsedRequest) => Promise<Partial<RequestContext>> | undefined,
) => Promise<JsonChunks>;

type RunnerOptions = NonNullable<CommandHandlerOptions["cases"]> & Pick<CommandHandlerOptions, "log">;

/** @deprecated Use {@link createCommandHandler}. */
export function commandRunner(
  openSession: OpenSession,
  { concurrency, appendedFeedback, log }: RunnerOptions = {},
  paramsSchema?: ParamsSchema,
): RunCommand {
  const handler = createCommandHandler({
    openSession,
    paramsSchema,
    cases: { concurrency, appendedFeedback },
    log,
  });
  return async (kind, body, context, onValid) => {
    const request = await handler.validate(kind, body);
    // `onValid` is not called for a request that has already timed out.
    context.deadline?.throwIfAborted();
    const overrides = onValid?.(request);
    return handler.execute(request, overrides ? { ...context, ...(await overrides) } : context);
  };
}

/** @deprecated Use {@link RouterOptions}, in which `commandHandler` replaces `runCommand`. */
export interface RouteOptions extends Omit<RouterOptions, "commandHandler"> {
  readonly runCommand: RunCommand;
}

/** @deprecated Use {@link createRouter}. */
export function createRoutes(options: RouteOptions): Routes {
  const { runCommand, isReady, authKey, progress, version, onRequest, metricsText, log } = options;
  const commandHandler = toCommandHandler(runCommand);
  return createRouter({ commandHandler, isReady, authKey, progress, version, onRequest, metricsText, log });
}

/**
 * Splits a `RunCommand` into two steps. `validate` calls `runCommand`, and resolves when `runCommand` calls
 * `onValid`. `runCommand` then pauses on the promise that `onValid` returned, until `execute` resolves that
 * promise.
 */
function toCommandHandler(runCommand: RunCommand): CommandHandler {
  // For each validated request, the function that resumes the paused `runCommand` call.
  const resumers = new WeakMap<ParsedRequest, (context: RequestContext) => Promise<JsonChunks>>();
  return {
    async validate(kind, body, context: RequestContext) {
      const validated = deferred<ParsedRequest>();
      const overrides = deferred<Partial<RequestContext>>();
      // After the deadline the router never calls `execute`, so `runCommand` is resumed here instead.
      if (context.deadline?.aborted) overrides.resolve({});
      context.deadline?.addEventListener("abort", () => overrides.resolve({}), { once: true });

      const result = runCommand(kind, body, context, (request) => {
        validated.resolve(request);
        return overrides.promise;
      });
      // `/evaluate` runs `eval` or `preview`, depending on the body. The placeholder below assumes `eval`.
      const command = kind === "evaluate" ? "eval" : kind;
      // `runCommand` may return a result without calling `onValid`, for example from a cache. There is then
      // no parsed request, so a placeholder is used. Its empty payload tells the router that the evaluation
      // function will not be called.
      const placeholder = Promise.resolve(result).then(
        (): ParsedRequest => ({ command, payload: [], cases: [] }),
      );
      // The copy is a unique key in `resumers`, even if `runCommand` uses one object for several requests.
      const request = { ...(await Promise.race([validated.promise, placeholder])) };
      resumers.set(request, (finalContext) => {
        overrides.resolve(changedFields(context, finalContext));
        return result;
      });
      return request;
    },

    async execute(request, context) {
      const resume = resumers.get(request);
      if (!resume) throw new TypeError("the request was not validated by this handler");
      return resume(context);
    },
  };
}

/**
 * Returns the fields of `after` that differ from `before`. `runCommand` may be a wrapper that changes the
 * context before passing it on. Overriding only the fields that the router changed keeps the wrapper's other
 * changes.
 */
function changedFields(before: RequestContext, after: RequestContext): Partial<RequestContext> {
  return Object.fromEntries(
    Object.entries(after).filter(([name, value]) => value !== before[name as keyof RequestContext]),
  );
}

/** A substitute for `Promise.withResolvers`, which Node 20 lacks. */
function deferred<T>() {
  let resolve: (value: T) => void = () => {};
  const promise = new Promise<T>((resolvePromise) => {
    resolve = resolvePromise;
  });
  return { promise, resolve };
}

/** @deprecated Use {@link HttpServerOptions}, in which `timeouts` replaces `patience`. */
export interface ServerOptions extends Omit<HttpServerOptions, "timeouts"> {
  readonly patience?: Timeouts;
}

/** @deprecated Use `RunningServer`, in which `disableKeepAlive` replaces `discourage`. */
export interface HttpServer {
  readonly port: number;
  discourage(): void;
  close(): Promise<void>;
}

/** @deprecated Use {@link startHttpServer}. */
export async function startServer(options: ServerOptions): Promise<HttpServer> {
  const { routes, host, port, maxBodyBytes, h2c, patience: timeouts } = options;
  const server = await startHttpServer({ routes, host, port, maxBodyBytes, h2c, timeouts });
  return { port: server.port, discourage: server.disableKeepAlive, close: server.close };
}

/** @deprecated Use {@link startProgressServer}, in which `openEndpoint` replaces `openOutlet`. */
export async function startSidecar(
  maxBodyBytes: number,
): Promise<{ openOutlet: ProgressServer["openEndpoint"]; close(): void }> {
  const { openEndpoint, close } = await startProgressServer(maxBodyBytes);
  return { openOutlet: openEndpoint, close };
}
