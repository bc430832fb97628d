import type { Logger, Method, RequestContext, ShimmyError } from "@shimmy/protocol";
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
import type { OnValid } from "../commands/run-command.ts";
import type { Callbacks } from "../progress/callbacks.ts";
import { EventStream } from "../progress/event-stream.ts";
import type { ProgressOptions } from "../progress/options.ts";
import { Progress } from "../progress/progress.ts";
import { codedResponse } from "./error-response.ts";
import { type HostRequest, type HostResponse, jsonResponse } from "./exchange.ts";
import type { Admitted, Dialect, NamedRoute, Route } from "./route.ts";

const WANTS_STREAM = /(^|,)\s*text\/event-stream\s*(,|$|;(?!\s*q=0(\.0*)?\s*(,|$)))/i;
const STREAM_HEADERS = {
  "Content-Type": "text/event-stream",
  "Cache-Control": "no-cache",
  "X-Accel-Buffering": "no",
};

const versionOf = (request: HostRequest) => muedVersion(request.header("x-api-version"));

const MUED: Dialect = {
  checkVersion(request) {
    if (!versionOf(request)) throw unsupportedVersion(request.header("x-api-version") ?? "");
  },
  errorResponse(error) {
    const { code, body } = muedError(error);
    return codedResponse(code, body);
  },
  headersFor: (request) => ({ "X-Api-Version": versionOf(request) ?? MUED_VERSIONS[0] }),
};

export function muedRoutes(options: ProgressOptions, log: Logger): NamedRoute[] {
  let callbacks: Promise<Callbacks> | undefined;
  // Loaded at the first callback, with TLS and the address ranges.
  const loadCallbacks = () => {
    callbacks ??= import("../progress/callbacks.ts").then(({ Callbacks }) => new Callbacks(options, log));
    return callbacks;
  };
  const route = (methods: string[], answer: Route["answer"]): Route => ({
    methods,
    needsKey: true,
    dialect: MUED,
    answer,
  });
  const post = (kind: "evaluate" | "chat") =>
    route(["POST"], (admitted) => answer(kind, admitted, options, loadCallbacks));
  return [
    ["/evaluate/health", route(["GET", "HEAD"], (admitted) => answerEvaluateHealth(admitted, options))],
    ["/chat/health", route(["GET", "HEAD"], (admitted) => answerChatHealth(admitted, options))],
    ["/evaluate", post("evaluate")],
    ["/chat", post("chat")],
  ];
}

/** A stream begins as soon as the request is known to be valid. Any other response waits for the result. */
function answer(
  kind: "evaluate" | "chat",
  { request, requestId, run, refuse }: Admitted,
  options: ProgressOptions,
  loadCallbacks: () => Promise<Callbacks>,
): Promise<HostResponse> {
  return new Promise((respond) => {
    let method: Method = "eval";
    let hasLfExtension: boolean | undefined;
    let progress: Progress | undefined;
    const onValid: OnValid = async (valid): Promise<Partial<RequestContext>> => {
      const { command, callbackUrl } = valid;
      method = command;
      hasLfExtension = valid.hasLfExtension;
      const stream = wantsStream(request, options) ? new EventStream(command, options.heartbeat) : undefined;
      const callback = callbackUrl
        ? (await loadCallbacks()).open(callbackUrl, command, requestId, request.endsAt)
        : undefined;
      if (!stream && !callback) return {};
      progress = new Progress(command, [stream ?? [], callback ?? []].flat(), options);
      if (stream)
        respond({
          status: 200,
          headers: { ...STREAM_HEADERS },
          body: [],
          stream,
          afterwards: progress.delivered,
        });
      // A callback still waits for the result when the caller has gone.
      return { progress, ...(callback && { signal: request.deadline ?? new AbortController().signal }) };
    };
    run(kind, onValid)
      .then((result) => jsonResponse(200, muedResult(method, result, { hasLfExtension })))
      .catch(refuse)
      .then((response) => {
        progress?.finish(response.status === 200 ? "completed" : "failed", response.body);
        respond({ ...response, afterwards: progress?.delivered });
      });
  });
}

function canStream(request: HostRequest, { streams }: ProgressOptions): boolean {
  return streams && request.canStream === true;
}

function wantsStream(request: HostRequest, options: ProgressOptions): boolean {
  const offered = canStream(request, options) && versionOf(request) === MUED_VERSIONS[1];
  return offered && WANTS_STREAM.test(request.header("accept") ?? "");
}

async function answerEvaluateHealth(
  { request, run }: Admitted,
  options: ProgressOptions,
): Promise<HostResponse> {
  const outcome = await run("healthcheck").catch((error: ShimmyError) => error);
  return healthResponse(evaluateHealth(outcome, progressCapabilities(request, options, "evaluating")));
}

async function answerChatHealth({ request, run }: Admitted, options: ProgressOptions): Promise<HostResponse> {
  return healthResponse(
    chatHealth(await run("chat/health"), progressCapabilities(request, options, "thinking")),
  );
}

/** A deployment that cannot stream still reports the stages to a callback. */
function progressCapabilities(request: HostRequest, options: ProgressOptions, functionStage: Step["stage"]) {
  const fromFunction = options.hasFunctionEvents === false ? [] : [functionStage];
  return {
    supportsStreaming: canStream(request, options),
    supportedProgressStages: ["preparing", "starting", ...fromFunction, "completed", "failed"] as const,
  };
}

function healthResponse({ status, body }: Health): HostResponse {
  return status === "UNAVAILABLE" ? codedResponse(status, body) : jsonResponse(200, body);
}
