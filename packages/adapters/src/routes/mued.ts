// The routes of µEd, an API specification for educational services: `/evaluate`, `/chat` and their health
// checks.
import type { ShimmyError } from "@shimmy/protocol";
import type { Logger, ParsedRequest, RequestContext } from "@shimmy/protocol/internal";
import {
  chatHealth,
  evaluateHealth,
  type Health,
  MUED_VERSIONS,
  muedError,
  muedResult,
  muedVersion,
  type Step,
  unsupportedVersion,
} from "@shimmy/protocol/mued";
import type { CallbackSender } from "../progress/callbacks.ts";
import { EventStream } from "../progress/event-stream.ts";
import type { ProgressOptions } from "../progress/options.ts";
import { ProgressReporter } from "../progress/reporter.ts";
import { responseForCode } from "./error-response.ts";
import { type HostRequest, type HostResponse, jsonResponse } from "./host.ts";
import type { ApiConventions, Route, RouteEntry } from "./route.ts";
import { type RouteContext, willCallFunction } from "./route-context.ts";

const [DEFAULT_VERSION, STREAMING_VERSION] = MUED_VERSIONS;
/** Matches an `Accept` header that lists `text/event-stream`, unless that type has the weight `q=0`. */
const ACCEPTS_EVENT_STREAM = /(^|,)\s*text\/event-stream\s*(,|$|;(?!\s*q=0(\.0*)?\s*(,|$)))/i;
const STREAM_HEADERS = {
  "Content-Type": "text/event-stream",
  "Cache-Control": "no-cache",
  // Without this header, nginx would buffer the events.
  "X-Accel-Buffering": "no",
};

/** Returns the µEd version for this request, or undefined if the client asks for an unsupported one. */
const requestedVersion = (request: HostRequest) => muedVersion(request.header("x-api-version"));

export const MUED_API: ApiConventions = {
  checkVersion(request) {
    if (!requestedVersion(request)) throw unsupportedVersion(request.header("x-api-version") ?? "");
  },
  errorResponse(error) {
    const { code, body } = muedError(error);
    return responseForCode(code, body);
  },
  responseHeaders: (request) => ({ "X-Api-Version": requestedVersion(request) ?? DEFAULT_VERSION }),
};

/** Executes a validated µEd request, and builds its HTTP response. */
export type MuedResponder = (context: RouteContext, parsed: ParsedRequest) => Promise<HostResponse>;

export function createMuedResponder(options: ProgressOptions, log: Logger): MuedResponder {
  let sender: Promise<CallbackSender> | undefined;
  // callbacks.ts is loaded on first use, because it imports TLS and ipaddr.js, which most deployments never
  // need.
  const loadCallbackSender = () => {
    sender ??= import("../progress/callbacks.ts").then(
      ({ CallbackSender }) => new CallbackSender(options, log),
    );
    return sender;
  };
  return (context, parsed) => respondWithProgress(context, parsed, options, loadCallbackSender);
}

export function muedRoutes(options: ProgressOptions, respond: MuedResponder): RouteEntry[] {
  const route = (methods: string[], handle: Route["handle"]): Route => ({
    methods,
    requiresAuth: true,
    api: MUED_API,
    handle,
  });
  const post = (kind: "evaluate" | "chat") =>
    route(["POST"], async (context) => respond(context, await context.validate(kind)));
  return [
    ["/evaluate/health", route(["GET", "HEAD"], (context) => handleEvaluateHealth(context, options))],
    ["/chat/health", route(["GET", "HEAD"], (context) => handleChatHealth(context, options))],
    ["/evaluate", post("evaluate")],
    ["/chat", post("chat")],
  ];
}

/**
 * Handles `/evaluate` or `/chat`, and reports progress to an event stream, a `callbackUrl`, both or neither.
 * A streaming response starts as soon as the request has been validated. Any other response waits for the
 * result.
 */
async function respondWithProgress(
  context: RouteContext,
  parsed: ParsedRequest,
  options: ProgressOptions,
  loadCallbackSender: () => Promise<CallbackSender>,
): Promise<HostResponse> {
  const { request, requestId } = context;
  const { command, callbackUrl } = parsed;

  const callback = callbackUrl
    ? (await loadCallbackSender()).createSink(callbackUrl, command, requestId, request.endsAt)
    : undefined;
  const shouldStream = wantsStream(request, options) && willCallFunction(parsed);
  const stream = shouldStream ? new EventStream(command, options.heartbeat) : undefined;
  const sinks = [stream, callback].filter((sink) => sink !== undefined);
  if (sinks.length === 0) return executeToResponse(context, parsed);

  const progress = new ProgressReporter(command, sinks, options);
  // The request's own signal aborts when the client disconnects, but a callback still needs the result. So a
  // request with a callback uses its deadline as the signal or, without a deadline, one that never aborts.
  const signal = callback && (request.deadline ?? new AbortController().signal);
  const finished = executeToResponse(context, parsed, signal ? { progress, signal } : { progress });
  void finished.then(({ status, body }) => progress.finish(status === 200 ? "completed" : "failed", body));

  const routerResponse = stream
    ? { status: 200, headers: { ...STREAM_HEADERS }, body: [], stream }
    : await finished;
  return { ...routerResponse, afterwards: progress.delivered };
}

/**
 * Executes the request and builds its HTTP response. An error becomes a response instead of a rejection,
 * because the last progress event carries the response body even if the request failed.
 */
async function executeToResponse(
  context: RouteContext,
  parsed: ParsedRequest,
  overrides?: Partial<RequestContext>,
): Promise<HostResponse> {
  const { command, hasLfExtension } = parsed;
  try {
    const result = await context.execute(parsed, overrides);
    return jsonResponse(200, muedResult(command, result, { hasLfExtension }));
  } catch (error) {
    return MUED_API.errorResponse(context.recordError(error));
  }
}

function canStream(request: HostRequest, { streams }: ProgressOptions): boolean {
  return streams && request.canStream === true;
}

function wantsStream(request: HostRequest, options: ProgressOptions): boolean {
  const isAvailable = canStream(request, options) && requestedVersion(request) === STREAMING_VERSION;
  return isAvailable && ACCEPTS_EVENT_STREAM.test(request.header("accept") ?? "");
}

async function handleEvaluateHealth(context: RouteContext, options: ProgressOptions): Promise<HostResponse> {
  // A failed `healthcheck` call still produces a health report, so the error is kept as a value.
  const resultOrError = await context
    .validate("healthcheck")
    .then((parsed) => context.execute(parsed))
    .catch((error: ShimmyError) => error);
  const capabilities = progressCapabilities(context.request, options, "evaluating");
  return healthResponse(evaluateHealth(resultOrError, capabilities));
}

async function handleChatHealth(context: RouteContext, options: ProgressOptions): Promise<HostResponse> {
  const parsed = await context.validate("chat/health");
  const result = await context.execute(parsed);
  return healthResponse(chatHealth(result, progressCapabilities(context.request, options, "thinking")));
}

/**
 * Describes progress reporting for a health response. `functionStage` is the stage of the events that the
 * function itself reports. The stages are listed even if streaming is unavailable, because a `callbackUrl`
 * can still receive progress.
 */
function progressCapabilities(request: HostRequest, options: ProgressOptions, functionStage: Step["stage"]) {
  const functionStages = options.hasFunctionEvents === false ? [] : [functionStage];
  return {
    supportsStreaming: canStream(request, options),
    supportedProgressStages: ["preparing", "starting", ...functionStages, "completed", "failed"] as const,
  };
}

function healthResponse({ status, body }: Health): HostResponse {
  return status === "UNAVAILABLE" ? responseForCode(status, body) : jsonResponse(200, body);
}
