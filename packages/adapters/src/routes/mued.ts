import type { Logger, Method, RequestContext, ShimmyError } from "@shimmy/protocol";
import {
  chatHealth,
  evaluateHealth,
  type Health,
  MUED_VERSIONS,
  muedError,
  muedResult,
  muedVersion,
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
    ["/evaluate/health", route(["GET", "HEAD"], answerEvaluateHealth)],
    [
      "/chat/health",
      route(["GET", "HEAD"], async ({ run }) => healthResponse(chatHealth(await run("chat/health")))),
    ],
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
    let progress: Progress | undefined;
    const onValid: OnValid = async ({ command, callbackUrl }): Promise<Partial<RequestContext>> => {
      method = command;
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
      .then((result) => jsonResponse(200, muedResult(method, result)))
      .catch(refuse)
      .then((response) => {
        progress?.finish(response.status === 200 ? "completed" : "failed", response.body);
        respond({ ...response, afterwards: progress?.delivered });
      });
  });
}

function wantsStream(request: HostRequest, { streams }: ProgressOptions): boolean {
  const offered = streams && request.canStream === true && versionOf(request) === MUED_VERSIONS[1];
  return offered && WANTS_STREAM.test(request.header("accept") ?? "");
}

async function answerEvaluateHealth({ run }: Admitted): Promise<HostResponse> {
  return healthResponse(evaluateHealth(await run("healthcheck").catch((error: ShimmyError) => error)));
}

function healthResponse({ status, body }: Health): HostResponse {
  return status === "UNAVAILABLE" ? codedResponse(status, body) : jsonResponse(200, body);
}
