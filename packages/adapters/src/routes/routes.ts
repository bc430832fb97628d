import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { json, type Logger, parseCommand, ShimmyError } from "@shimmy/protocol";
import type { RunCommand } from "../commands/run-command.ts";
import { DEFAULT_PROGRESS, type ProgressOptions } from "../progress/options.ts";
import { bodyOf } from "./body.ts";
import { errorResponse } from "./error-response.ts";
import { type HostRequest, type HostResponse, jsonResponse, type Routes } from "./exchange.ts";
import { keyCheck } from "./key.ts";
import { muedRoutes } from "./mued.ts";
import type { Admitted, NamedRoute, Route } from "./route.ts";

export interface RouteOptions {
  readonly runCommand: RunCommand;
  /** Whether requests should be sent here now. */
  readonly isReady: () => boolean;
  readonly authKey?: string;
  readonly progress?: Partial<ProgressOptions>;
  /** shimmy's own, for `/openapi.json`. */
  readonly version?: string;
  readonly log: Logger;
}

const CALLERS_ID = /^[\x20-\x7e]{1,128}$/;
const NO_BODY = { bytes: new Uint8Array() };

const COMMANDS: Route = {
  methods: ["POST"],
  needsKey: true,
  async answer({ request, run }) {
    const command = parseCommand(request.header("command"));
    return jsonResponse(200, json`{"command":${command},"result":${await run(command)}}`);
  },
};

export function createRoutes({ runCommand, isReady, authKey, progress, version, log }: RouteOptions): Routes {
  const hasKey = keyCheck(authKey);
  const open = (answer: Route["answer"]): Route => ({ methods: ["GET", "HEAD"], needsKey: false, answer });
  const ok = () => jsonResponse(200, json`{"status":"ok"}`);
  const notReady = () => errorResponse(new ShimmyError("UNAVAILABLE", "shimmy is not ready for requests"));
  const describe = async () => (await import("./openapi.ts")).openApiDocument(version, Boolean(authKey));

  /** The first match wins, so longer endings come first. */
  const named: NamedRoute[] = [
    ...muedRoutes({ ...DEFAULT_PROGRESS, ...progress }, log),
    ["/health", open(ok)],
    ["/ready", open(() => (isReady() ? ok() : notReady()))],
    ["/openapi.json", open(async () => jsonResponse(200, [json.from(await describe())]))],
  ];

  function explain(error: unknown, request: HostRequest, requestId: string): ShimmyError {
    if (error instanceof ShimmyError) return error;
    if (!request.signal.aborted) log.error({ ...idsOf(request, requestId), err: error }, "internal error");
    return new ShimmyError("INTERNAL_ERROR", "internal error; shimmy's log has the details");
  }

  function admit(request: HostRequest, requestId: string): Admitted {
    const run: Admitted["run"] = async (kind, onValid) => {
      const { signal, deadline, logFields } = request;
      try {
        const body = kind === "healthcheck" || kind === "chat/health" ? NO_BODY : await bodyOf(request);
        const running = runCommand(kind, body, { requestId, signal, deadline, logFields }, onValid);
        return await (deadline ? Promise.race([running, missed(deadline)]) : running);
      } catch (error) {
        throw explain(error, request, requestId);
      }
    };
    return { request, requestId, run };
  }

  async function answer(route: Route, request: HostRequest, requestId: string): Promise<HostResponse> {
    const refuse = route.dialect?.errorResponse ?? errorResponse;
    try {
      if (route.needsKey && !hasKey(request)) {
        throw new ShimmyError("UNAUTHORIZED", "the key is missing or wrong; send it in the api-key header");
      }
      route.dialect?.checkVersion(request);
      if (route.methods.includes(request.method)) return await route.answer(admit(request, requestId));
      const allowed = route.methods.join(", ");
      const refusal = refuse(new ShimmyError("METHOD_NOT_ALLOWED", `invalid method; use ${allowed}`));
      return { ...refusal, headers: { ...refusal.headers, Allow: allowed } };
    } catch (error) {
      return refuse(explain(error, request, requestId));
    }
  }

  return async (request) => {
    const callersId = request.header("x-request-id");
    const requestId = callersId && CALLERS_ID.test(callersId) ? callersId : (request.id ?? randomUUID());
    const path = request.path.replace(/\/?(\?.*)?$/s, "");
    const route = named.find(([ending]) => path.endsWith(ending))?.[1] ?? COMMANDS;
    const response = await answer(route, request, requestId);

    const hungUp = request.signal.aborted && !request.deadline?.aborted;
    const fields = { ...idsOf(request, requestId), method: request.method, status: response.status };
    log.debug(fields, hungUp ? "the caller hung up" : "request answered");
    const headers = { ...response.headers, ...route.dialect?.headersFor(request), "X-Request-Id": requestId };
    return { ...response, headers };
  };
}

function idsOf({ logFields }: HostRequest, requestId: string): object {
  return { request_id: requestId, ...logFields };
}

async function missed(deadline: AbortSignal): Promise<never> {
  if (!deadline.aborted) await once(deadline, "abort");
  throw deadline.reason;
}
