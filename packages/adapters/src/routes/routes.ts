import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { json, type Logger, parseCommand, ShimmyError } from "@shimmy/protocol";
import type { RunCommand } from "../commands/run-command.ts";
import { bodyOf } from "./body.ts";
import { errorResponse } from "./error-response.ts";
import { type HostRequest, type HostResponse, jsonResponse, type Routes } from "./exchange.ts";
import { keyCheck } from "./key.ts";

export interface RouteOptions {
  readonly runCommand: RunCommand;
  /** Whether requests should be sent here now. */
  readonly isReady: () => boolean;
  readonly authKey?: string;
  readonly log: Logger;
}

interface Route {
  readonly methods: readonly string[];
  readonly needsKey: boolean;
  answer(request: HostRequest, requestId: string): HostResponse | Promise<HostResponse>;
}

const CALLERS_ID = /^[\x20-\x7e]{1,128}$/;
const NO_BODY = { bytes: new Uint8Array() };

export function createRoutes({ runCommand, isReady, authKey, log }: RouteOptions): Routes {
  const hasKey = keyCheck(authKey);
  const probe = (answer: Route["answer"]): Route => ({ methods: ["GET", "HEAD"], needsKey: false, answer });
  const ok = () => jsonResponse(200, json`{"status":"ok"}`);
  const notReady = () => errorResponse(new ShimmyError("UNAVAILABLE", "shimmy is not ready for requests"));

  /** Gateways forward a prefix, so a path matches by its end. The first match wins: keep longer ones first. */
  const named: [ending: string, route: Route][] = [
    ["/health", probe(ok)],
    ["/ready", probe(() => (isReady() ? ok() : notReady()))],
  ];
  const commands: Route = {
    methods: ["POST"],
    needsKey: true,
    async answer(request, requestId) {
      const command = parseCommand(request.header("command"));
      const body = command === "healthcheck" ? NO_BODY : await bodyOf(request);
      const { signal, deadline, logFields } = request;
      const running = runCommand(command, body, { requestId, signal, deadline, logFields });
      const result = await (deadline ? Promise.race([running, missed(deadline)]) : running);
      return jsonResponse(200, json`{"command":${command},"result":${result}}`);
    },
  };

  async function answer(request: HostRequest, requestId: string): Promise<HostResponse> {
    const path = request.path.replace(/\/?(\?.*)?$/s, "");
    const route = named.find(([ending]) => path.endsWith(ending))?.[1] ?? commands;
    if (route.needsKey && !hasKey(request)) {
      throw new ShimmyError("UNAUTHORIZED", "the key is missing or wrong; send it in the api-key header");
    }
    if (route.methods.includes(request.method)) return route.answer(request, requestId);
    const allowed = route.methods.join(", ");
    return errorResponse(new ShimmyError("METHOD_NOT_ALLOWED", `invalid method; use ${allowed}`), {
      Allow: allowed,
    });
  }

  function explain(error: unknown, request: HostRequest, requestId: string): HostResponse {
    if (error instanceof ShimmyError) return errorResponse(error);
    if (!request.signal.aborted) log.error({ ...idsOf(request, requestId), err: error }, "internal error");
    return errorResponse(new ShimmyError("INTERNAL_ERROR", "internal error; shimmy's log has the details"));
  }

  return async (request) => {
    const callersId = request.header("x-request-id");
    const requestId = callersId && CALLERS_ID.test(callersId) ? callersId : (request.id ?? randomUUID());
    const response = await answer(request, requestId).catch((error) => explain(error, request, requestId));
    const hungUp = request.signal.aborted && !request.deadline?.aborted;
    const fields = { ...idsOf(request, requestId), method: request.method, status: response.status };
    log.debug(fields, hungUp ? "the caller hung up" : "request answered");
    return { ...response, headers: { ...response.headers, "X-Request-Id": requestId } };
  };
}

function idsOf({ logFields }: HostRequest, requestId: string): object {
  return { request_id: requestId, ...logFields };
}

async function missed(deadline: AbortSignal): Promise<never> {
  if (!deadline.aborted) await once(deadline, "abort");
  throw deadline.reason;
}
