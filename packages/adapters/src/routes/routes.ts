import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { byteLength, type JsonPieces, json, type Logger, parseCommand, ShimmyError } from "@shimmy/protocol";
import type { RunCommand } from "../commands/run-command.ts";
import { type ProgressOptions, resolveProgressOptions } from "../progress/options.ts";
import { Account, type RequestRecord } from "./account.ts";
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
  /** Hears of each request but the probes, once it has ended. */
  readonly onRequest?: (record: RequestRecord) => void;
  /** What `/metrics` answers with. */
  readonly metricsText?: () => Promise<string>;
  readonly log: Logger;
}

const CALLERS_ID = /^[\x20-\x7e]{1,128}$/;
const EXCERPT_BYTES = 4096;
const PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";
const NO_BODY = { bytes: new Uint8Array() };

const COMMANDS: Route = {
  methods: ["POST"],
  needsKey: true,
  async answer({ request, run }) {
    const command = parseCommand(request.header("command"));
    return jsonResponse(200, json`{"command":${command},"result":${await run(command)}}`);
  },
};

export function createRoutes(options: RouteOptions): Routes {
  const { runCommand, isReady, authKey, progress, version, onRequest, metricsText, log } = options;
  const hasKey = keyCheck(authKey);
  const logsPayloads = log.isLevelEnabled?.("debug") ?? true;
  const open = (answer: Route["answer"]): Route => ({
    methods: ["GET", "HEAD"],
    needsKey: false,
    isProbe: true,
    answer,
  });
  const ok = () => jsonResponse(200, json`{"status":"ok"}`);
  const notReady = () => errorResponse(new ShimmyError("UNAVAILABLE", "shimmy is not ready for requests"));
  const describe = async () => (await import("./openapi.ts")).openApiDocument(version, Boolean(authKey));
  const metrics = async () => ({
    status: 200,
    headers: { "Content-Type": PROMETHEUS_TEXT },
    body: [Buffer.from((await metricsText?.()) ?? "")],
  });

  /** The first match wins, so longer endings come first. */
  const named: NamedRoute[] = [
    ...muedRoutes(resolveProgressOptions(progress), log),
    ["/metrics", { ...open(metrics), needsKey: true }],
    ["/health", open(ok)],
    ["/ready", open(() => (isReady() ? ok() : notReady()))],
    ["/openapi.json", open(async () => jsonResponse(200, [json.from(await describe())]))],
  ];

  function routeFor(pathAndQuery: string): Route {
    if (pathAndQuery === "/") return COMMANDS;
    const path = pathAndQuery.replace(/\/?(\?.*)?$/s, "");
    return named.find(([ending]) => path.endsWith(ending))?.[1] ?? COMMANDS;
  }

  function explain(error: unknown, request: HostRequest, account: Account): ShimmyError {
    const isExpected = error instanceof ShimmyError;
    if (!isExpected && !request.signal.aborted) log.error({ ...account.ids, err: error }, "internal error");
    account.error = isExpected
      ? error
      : new ShimmyError("INTERNAL_ERROR", "internal error; shimmy's log has the details");
    return account.error;
  }

  function admit(route: Route, request: HostRequest, requestId: string, account: Account): Admitted {
    const { signal, deadline, awsTraceId } = request;
    const { logFields, usage } = account;
    const context = { requestId, signal, deadline, awsTraceId, logFields, usage };
    const run: Admitted["run"] = async (kind, onValid) => {
      account.command = kind === "evaluate" ? "eval" : kind;
      try {
        const body = kind === "healthcheck" || kind === "chat/health" ? NO_BODY : await bodyOf(request);
        const running = runCommand(kind, body, context, (valid) => {
          account.command = valid.command;
          // A chat's may hold a language model's credentials.
          if (logsPayloads && valid.command !== "chat")
            log.debug({ ...account.ids, payload: excerptOf(valid.payload) }, "calling the function");
          return onValid?.(valid);
        });
        return await (deadline ? Promise.race([running, missed(deadline)]) : running);
      } catch (error) {
        throw explain(error, request, account);
      }
    };
    return {
      request,
      requestId,
      run: (kind, onValid) => account.follow(run(kind, onValid)),
      refuse: (error) => (route.dialect?.errorResponse ?? errorResponse)(explain(error, request, account)),
    };
  }

  async function answer(route: Route, admitted: Admitted): Promise<HostResponse> {
    const { request, refuse } = admitted;
    try {
      if (route.needsKey && !hasKey(request)) {
        throw new ShimmyError("UNAUTHORIZED", "the key is missing or wrong; send it in the api-key header");
      }
      route.dialect?.checkVersion(request);
      if (route.methods.includes(request.method)) return await route.answer(admitted);
      const allowed = route.methods.join(", ");
      const refusal = refuse(new ShimmyError("METHOD_NOT_ALLOWED", `invalid method; use ${allowed}`));
      refusal.headers.Allow = allowed;
      return refusal;
    } catch (error) {
      return refuse(error);
    }
  }

  return async (request) => {
    const callersId = request.header("x-request-id");
    const requestId = callersId && CALLERS_ID.test(callersId) ? callersId : (request.id ?? randomUUID());
    const route = routeFor(request.path);
    const account = new Account(request, requestId);
    const response = await answer(route, admit(route, request, requestId, account));

    const { headers } = response;
    if (route.dialect) Object.assign(headers, route.dialect.headersFor(request));
    headers["X-Request-Id"] = requestId;
    const record = () => {
      const closed = account.close(response.status, log);
      onRequest?.(closed);
    };
    if (response.stream) void account.work?.then(record, record);
    else if (!route.isProbe) {
      headers["Server-Timing"] = account.serverTiming;
      record();
    }
    return response;
  };
}

function excerptOf(payload: JsonPieces): string {
  return Buffer.concat(payload, Math.min(byteLength(payload), EXCERPT_BYTES)).toString();
}

async function missed(deadline: AbortSignal): Promise<never> {
  if (!deadline.aborted) await once(deadline, "abort");
  throw deadline.reason;
}
