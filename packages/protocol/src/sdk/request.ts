// Validates a request that an SDK has already parsed into plain JavaScript values.
import type { Method } from "../commands.ts";
import { ShimmyError } from "../errors.ts";
import { CHAT_VALIDATOR } from "../mued/requests.ts";
import type { ChatRequest } from "../mued/schemas.ts";
import type { CheckParams } from "../params/check.ts";
import {
  NULL_ANSWER_VALIDATOR,
  type ParsedRequest,
  parseRequest,
  REQUEST_VALIDATORS,
  type RequestKind,
} from "../request.ts";
import type { EvalRequest, PreviewRequest } from "../schemas.ts";
import { invalidRequestError, type MessageValidator } from "../validator.ts";
import type { Params } from "./functions.ts";

/** The validated request of each method. */
export interface Requests {
  eval: EvalRequest & { params: Params };
  preview: PreviewRequest & { params: Params };
  healthcheck: Record<string, never>;
  chat: ChatRequest;
  "chat/health": Record<string, never>;
}

const METHODS: readonly unknown[] = [
  "eval",
  "preview",
  "healthcheck",
  "chat",
  "chat/health",
] satisfies Method[];
/** An error message quotes at most this many characters of an unknown method's name. */
const MAX_QUOTED_NAME_LENGTH = 40;

/**
 * Validates `body` as a request for `method`, with the same rules and messages as shimmy, and returns the
 * request. For `eval` and `preview`, `params` defaults to `{}`. Throws a `ShimmyError` with the code
 * `INVALID_REQUEST` if `body` is invalid, or `INVALID_COMMAND` if `method` is unknown.
 *
 * @example
 * const { response, answer, params } = readRequest("eval", { response: 1, answer: 2 });
 */
export function readRequest<M extends Method, Body>(method: M, body: Exclude<Body, Uint8Array>): Requests[M];
/** @deprecated To parse bytes, use `parseRequest` from `@shimmy/protocol/internal`. */
export function readRequest(
  kind: RequestKind,
  body: Uint8Array,
  charset?: string,
  checkParams?: CheckParams,
): ParsedRequest;
export function readRequest(kind: RequestKind, body: unknown, charset?: string, checkParams?: CheckParams) {
  if (ArrayBuffer.isView(body)) return parseRequest(kind, body as Uint8Array, charset, checkParams);
  return validateRequest(toMethod(kind), body);
}

/** Like `readRequest`, for a method that is known to be valid. Health checks ignore `body`. */
export function validateRequest(method: Method, body: unknown, allowNullAnswer = false): Requests[Method] {
  if (method === "healthcheck" || method === "chat/health") return {};
  if (method === "eval" && allowNullAnswer) assertValid(NULL_ANSWER_VALIDATOR, body);
  else assertValid(method === "chat" ? CHAT_VALIDATOR : REQUEST_VALIDATORS[method], body);
  if (method === "chat") return body as ChatRequest;
  const request = body as EvalRequest | PreviewRequest;
  return { ...request, params: request.params ?? {} };
}

/** Returns `name` as a `Method`. Throws an `INVALID_COMMAND` error if there is no such method. */
export function toMethod(name: unknown): Method {
  if (METHODS.includes(name)) return name as Method;
  const quotedName = JSON.stringify(String(name).slice(0, MAX_QUOTED_NAME_LENGTH));
  const message = `unknown method ${quotedName}; use ${METHODS.join(", ")}`;
  throw new ShimmyError("INVALID_COMMAND", message);
}

/** Throws an `INVALID_REQUEST` error unless the value is valid. */
export function assertValid(validator: MessageValidator, value: unknown): void {
  const errors = validator.validateValue(value);
  if (errors) throw invalidRequestError(errors);
}
