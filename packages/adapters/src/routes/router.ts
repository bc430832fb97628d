import { parseCommand, ShimmyError } from "@shimmy/protocol";
import { json, type Logger } from "@shimmy/protocol/internal";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import type { CommandHandler } from "../commands/handler.ts";
import { type ProgressOptions, resolveProgressOptions } from "../progress/options.ts";
import { createAuthenticator } from "./auth.ts";
import { errorResponse } from "./error-response.ts";
import { type HostRequest, type HostResponse, jsonResponse, type Routes } from "./host.ts";
import { createMuedResponder, MUED_API, type MuedResponder, muedRoutes } from "./mued.ts";
import type { OptionLabels } from "./option-labels.ts";
import type { RequestRecord } from "./request-stats.ts";
import type { Route, RouteEntry } from "./route.ts";
import { RouteContext } from "./route-context.ts";

/** The options of {@link createRouter}. */
export interface RouterOptions {
  /** Validates and executes requests. Create it with `createCommandHandler`. */
  readonly commandHandler: CommandHandler;
  /** Tells `/ready` whether the evaluation function can accept requests now. */
  readonly isReady: () => boolean;
  /** The API key that clients must send. Without one, there is no authentication. */
  readonly authKey?: string;
  /** How `/evaluate` and `/chat` report progress. */
  readonly progress?: Partial<ProgressOptions>;
  /** The version of shimmy to show in `/openapi.json`. */
  readonly version?: string;
  /**
   * Returns the schema for `params` to include in `/openapi.json`. That route needs no API key, so the schema
   * becomes public.
   */
  readonly getParamsSchema?: () => ParamsSchema | undefined;
  /** Whether `/openapi.json` says that the answer is optional. Give it the same value as the command handler. */
  readonly allowNullAnswer?: boolean;
  /** Returns the version of the function to log for a request that has not reached a worker. */
  readonly getFunctionVersion?: () => string | undefined;
  /** Called when a request has finished, except for `/health`, `/ready`, `/metrics` and `/openapi.json`. */
  readonly onRequest?: (record: RequestRecord) => void;
  /** Returns the body of `/metrics`, in the Prometheus text format. */
  readonly metricsText?: () => Promise<string>;
  /**
   * What your application calls the options that set limits, such as `{ maxBodyBytes: "--max-message-size" }`.
   * If a request exceeds a limit, the error message ends with the option's label in parentheses.
   */
  readonly optionLabels?: OptionLabels;
  /** Receives an entry for each request, and any internal errors. */
  readonly log: Logger;
}

const PROMETHEUS_CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

const namesCommand = (request: HostRequest) => Boolean(request.header("command")?.trim());

/**
 * Runs the command that the `command` header names. Every path without a route of its own comes here. That
 * includes the platform's URL for a chat function, `/chat/<name>`, so a chat is recognised by its body.
 */
function createCommandRoute(respondToChat: MuedResponder): Route {
  return {
    methods: ["POST"],
    requiresAuth: true,
    async handle(context) {
      const { request } = context;
      const command = parseCommand(request.header("command"));
      const parsed = await context.validate(command, !namesCommand(request));
      if (parsed.command === "chat") {
        MUED_API.checkVersion(request);
        return respondToChat(context, parsed);
      }
      const result = await context.execute(parsed);
      return jsonResponse(200, json`{"command":${command},"result":${result}}`);
    },
  };
}

/** A chat follows µEd's conventions, whichever route received it. */
function apiOf(route: Route, { stats }: RouteContext): Route["api"] {
  return stats.command === "chat" ? MUED_API : route.api;
}

/**
 * Creates shimmy's HTTP API as a function from a request to an HTTP response. The function handles paths,
 * authentication, request IDs and errors. It opens no socket, so pass it to `startHttpServer` or
 * `serveLambda`.
 *
 * @example
 * const commandHandler = createCommandHandler({ openSession: pool.openSession });
 * const routes = createRouter({ commandHandler, isReady: pool.isReady, log });
 */
export function createRouter(options: RouterOptions): Routes {
  const { commandHandler, authKey, progress, onRequest, optionLabels = {}, log } = options;
  const isAuthenticated = createAuthenticator(authKey);
  const services = { commandHandler, log, optionLabels, logsPayloads: log.isLevelEnabled?.("debug") ?? true };
  const progressOptions = resolveProgressOptions(progress);
  const respondToMued = createMuedResponder(progressOptions, log);
  const commandRoute = createCommandRoute(respondToMued);
  // Paths are matched by suffix and the first match wins, so `/chat/health` must come before `/health`.
  // `muedRoutes` has the routes of µEd, an HTTP API for educational services: `/evaluate`, `/chat` and so on.
  const entries = [...muedRoutes(progressOptions, respondToMued), ...probeRoutes(options)];

  function findRoute(pathAndQuery: string): Route {
    if (pathAndQuery === "/") return commandRoute;
    // The pattern removes the query string and a trailing slash.
    const path = pathAndQuery.replace(/\/?(\?.*)?$/s, "");
    return entries.find(([pathSuffix]) => path.endsWith(pathSuffix))?.[1] ?? commandRoute;
  }

  async function dispatch(route: Route, context: RouteContext): Promise<HostResponse> {
    const { request } = context;
    const toErrorResponse = (error: unknown) =>
      (apiOf(route, context)?.errorResponse ?? errorResponse)(context.recordError(error));
    try {
      if (route.requiresAuth && !isAuthenticated(request)) {
        throw new ShimmyError("UNAUTHORIZED", "the key is missing or wrong; send it in the api-key header");
      }
      route.api?.checkVersion(request);
      if (route.methods.includes(request.method)) return await route.handle(context);
      // The platform's base layer ignores the method, so its clients may send their commands with GET.
      if (request.method === "GET" && namesCommand(request) && route.methods.includes("POST")) {
        const routerResponse = await route.handle(context);
        // A cache does not look at the body, so it would give one student's mark to the next.
        routerResponse.headers["Cache-Control"] = "no-store";
        return routerResponse;
      }
      const allowed = route.methods.join(", ");
      const notAllowed = toErrorResponse(
        new ShimmyError("METHOD_NOT_ALLOWED", `invalid method; use ${allowed}`),
      );
      notAllowed.headers.Allow = allowed;
      return notAllowed;
    } catch (error) {
      return toErrorResponse(error);
    }
  }

  return async (request) => {
    const route = findRoute(request.path);
    const context = new RouteContext(request, services);
    const routerResponse = await dispatch(route, context);

    const { status, headers, stream } = routerResponse;
    Object.assign(headers, apiOf(route, context)?.responseHeaders(request));
    headers["X-Request-Id"] = context.requestId;
    const recordRequest = () => {
      context.stats.usage.functionVersion ??= options.getFunctionVersion?.();
      const record = context.stats.finish(status, log);
      onRequest?.(record);
    };
    if (stream) {
      // A stream starts before the evaluation ends, so recording the request waits for the evaluation.
      void context.execution?.then(recordRequest, recordRequest);
    } else if (!route.isProbe) {
      headers["Server-Timing"] = context.stats.serverTiming;
      recordRequest();
    }
    return routerResponse;
  };
}

/** The routes that report on shimmy itself, and never call the evaluation function. */
function probeRoutes({
  isReady,
  authKey,
  version,
  getParamsSchema,
  allowNullAnswer,
  metricsText,
}: RouterOptions): RouteEntry[] {
  const probe = (handle: Route["handle"]): Route => ({
    methods: ["GET", "HEAD"],
    requiresAuth: false,
    isProbe: true,
    handle,
  });
  const ok = () => jsonResponse(200, json`{"status":"ok"}`);
  const notReady = () => errorResponse(new ShimmyError("UNAVAILABLE", "shimmy is not ready for requests"));
  const metrics = async () => ({
    status: 200,
    headers: { "Content-Type": PROMETHEUS_CONTENT_TYPE },
    body: [Buffer.from((await metricsText?.()) ?? "")],
  });
  const openApi = async () => {
    const { openApiDocument } = await import("./openapi.ts");
    return jsonResponse(200, [
      openApiDocument(version, Boolean(authKey), getParamsSchema?.(), allowNullAnswer),
    ]);
  };
  return [
    ["/metrics", { ...probe(metrics), requiresAuth: true }],
    ["/health", probe(ok)],
    ["/ready", probe(() => (isReady() ? ok() : notReady()))],
    ["/openapi.json", probe(openApi)],
  ];
}
