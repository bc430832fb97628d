import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { ShimmyError } from "@shimmy/protocol";
import {
  byteLength,
  type JsonChunks,
  type Logger,
  type Mark,
  type ParsedRequest,
  type RequestContext,
  type RequestKind,
} from "@shimmy/protocol/internal";
import type { CommandHandler, ExecuteContext } from "../commands/handler.ts";
import { readRequestBody } from "./body.ts";
import type { HostRequest } from "./host.ts";
import { type OptionLabels, withOptionLabel } from "./option-labels.ts";
import { RequestStats } from "./request-stats.ts";

/** A request ID is logged and echoed, so a client's `X-Request-Id` must be short and in printable ASCII. */
const VALID_REQUEST_ID = /^[\x20-\x7e]{1,128}$/;
const MAX_LOGGED_PAYLOAD_BYTES = 4096;
const EMPTY_BODY = { bytes: new Uint8Array() };

/** What all of a router's requests share. */
export interface RouteServices {
  readonly commandHandler: CommandHandler;
  readonly log: Logger;
  readonly optionLabels: OptionLabels;
  /** Whether to log each payload at the debug level. */
  readonly logsPayloads: boolean;
}

/**
 * One request, as a route sees it. `validate` and `execute` call the `CommandHandler` methods of the same
 * names, enforce the request's deadline and update `stats`. Both reject only with a `ShimmyError`.
 */
export class RouteContext {
  readonly request: HostRequest;
  readonly requestId: string;
  readonly stats: RequestStats;
  readonly #services: RouteServices;
  readonly #context: ExecuteContext;
  #execution: Promise<JsonChunks> | undefined;

  constructor(request: HostRequest, services: RouteServices) {
    const headerId = request.header("x-request-id");
    const requestId = headerId && VALID_REQUEST_ID.test(headerId) ? headerId : (request.id ?? randomUUID());
    this.request = request;
    this.requestId = requestId;
    this.stats = new RequestStats(request, requestId);
    this.#services = services;
    const { signal, deadline, awsTraceId } = request;
    const { logFields, usage } = this.stats;
    const onMark = (mark: Mark) => {
      this.stats.mark = mark;
    };
    this.#context = { requestId, signal, deadline, awsTraceId, logFields, usage, onMark };
  }

  /**
   * The promise that `execute` returned. A streaming response starts before the execution ends, so the router
   * waits for this promise before recording the request.
   */
  get execution(): Promise<unknown> | undefined {
    return this.#execution;
  }

  /**
   * Reads the body, if this kind of request has one, and validates the request. With `mayBeChat`, the body
   * may turn out to be a chat. `stats.command` then says so, even if the body is invalid.
   */
  async validate(kind: RequestKind, mayBeChat = false): Promise<ParsedRequest> {
    // `/evaluate` runs `eval` or `preview`, depending on the body. Assume `eval` until the body is parsed.
    this.stats.command = kind === "evaluate" ? "eval" : kind;
    const hasBody = kind !== "healthcheck" && kind !== "chat/health";
    try {
      const body = hasBody ? await readRequestBody(this.request) : EMPTY_BODY;
      const parsed = await this.#withDeadline(
        this.#services.commandHandler.validate(
          kind,
          mayBeChat ? { ...body, mayBeChat } : body,
          this.#context,
        ),
      );
      // A route must not start to report progress for a request that has already timed out.
      this.request.deadline?.throwIfAborted();
      this.stats.command = parsed.command;
      return parsed;
    } catch (error) {
      if (error instanceof ShimmyError && error.details.isChat) this.stats.command = "chat";
      throw this.recordError(error);
    }
  }

  /** Executes a validated request. `overrides` replaces fields of the context that the handler receives. */
  execute(parsed: ParsedRequest, overrides?: Partial<RequestContext>): Promise<JsonChunks> {
    this.#execution = this.#execute(parsed, overrides ? { ...this.#context, ...overrides } : this.#context);
    return this.#execution;
  }

  /**
   * Records an error as the request's outcome, and returns the error to send to the client. Anything other
   * than a `ShimmyError` is replaced with a generic error, because the original message may hold private
   * data. The original error is logged, unless the client has stopped waiting.
   */
  recordError(error: unknown): ShimmyError {
    const { stats } = this;
    if (error instanceof ShimmyError) {
      stats.error = withOptionLabel(error, this.#services.optionLabels);
    } else {
      if (!this.request.signal.aborted)
        this.#services.log.error({ ...stats.idFields, err: error }, "internal error");
      stats.error = new ShimmyError("INTERNAL_ERROR", "internal error; shimmy's log has the details");
      stats.error.cause = error;
    }
    return stats.error;
  }

  async #execute(parsed: ParsedRequest, context: RequestContext): Promise<JsonChunks> {
    try {
      this.#logPayload(parsed);
      return await this.#withDeadline(this.#services.commandHandler.execute(parsed, context));
    } catch (error) {
      throw this.recordError(error);
    }
  }

  #logPayload(parsed: ParsedRequest): void {
    const { log, logsPayloads } = this.#services;
    // A chat payload is never logged, because it may hold the credentials for a language model.
    if (!logsPayloads || parsed.command === "chat" || !willCallFunction(parsed)) return;
    const length = Math.min(byteLength(parsed.payload), MAX_LOGGED_PAYLOAD_BYTES);
    const payload = Buffer.concat(parsed.payload, length).toString();
    log.debug({ ...this.stats.idFields, payload }, "calling the function");
  }

  #withDeadline<T>(step: Promise<T>): Promise<T> {
    const { deadline } = this.request;
    return deadline ? Promise.race([step, rejectOnAbort(deadline)]) : step;
  }
}

/**
 * Whether executing this request will call the evaluation function. The payload is the JSON to send to the
 * function. An empty payload means that the command handler already has the result. That happens when a
 * `RunCommand` (see ../deprecated.ts) returns a result of its own, for example from a cache.
 */
export function willCallFunction({ payload }: ParsedRequest): boolean {
  return payload.length > 0;
}

async function rejectOnAbort(signal: AbortSignal): Promise<never> {
  if (!signal.aborted) await once(signal, "abort");
  throw signal.reason;
}
