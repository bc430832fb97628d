import { findCases, type ParsedCase, parseCases } from "./cases/parse.ts";
import type { Method } from "./commands.ts";
import { ShimmyError } from "./errors.ts";
import { parseJson } from "./json/parse.ts";
import type { JsonChunks, JsonText } from "./json/text.ts";
import { json } from "./json/write.ts";
import { parseChatRequest, parseEvaluateRequest } from "./mued/requests.ts";
import { type CheckParams, createParamsCompleter } from "./params/check.ts";
import { EvalRequest, PreviewRequest } from "./schemas.ts";
import { invalidRequestError, MessageValidator } from "./validator.ts";

/** How deeply the arrays and objects in a request body may be nested. */
export const MAX_REQUEST_DEPTH = 512;

/**
 * The format of a request body. It is either the argument of a method, or `evaluate` for the body of
 * `/evaluate` in µEd, an HTTP API for educational services. `evaluate` becomes an `eval` or `preview` call.
 */
export type RequestKind = Method | "evaluate";

/** A validated request. It holds only data, so it can be sent between threads. */
export interface ParsedRequest {
  /** The method to call. */
  readonly command: Method;
  /** The object that the function is called with, such as `{"response":1,"answer":2,"params":{}}`. */
  readonly payload: JsonChunks;
  /**
   * One entry for each element of `params.cases`, the alternative answers to try if the response is wrong.
   */
  readonly cases: readonly ParsedCase[];
  /** The URL to which a µEd caller wants progress posted. It comes from the caller, and is not validated. */
  readonly callbackUrl?: string;
  /**
   * Whether a µEd request has the Lambda Feedback platform's `vendorExtensions["x-lf"]`. If so, the HTTP
   * response must have that field too.
   */
  readonly hasLfExtension?: boolean;
}

export const REQUEST_VALIDATORS = {
  eval: new MessageValidator(EvalRequest),
  preview: new MessageValidator(PreviewRequest),
};
const EMPTY_OBJECT = json.from({});

/**
 * Decodes and validates a request body. Throws a `ShimmyError` if the body is invalid. Whitespace is removed
 * from `body` in place, and the returned request holds views of those bytes.
 *
 * @param charset The charset from the `Content-Type` header. The default is UTF-8.
 * @param checkParams Validates `params` and supplies their defaults. See `ParamsSchema.checker`.
 * @example
 * const { payload, cases } = parseRequest("eval", new TextEncoder().encode('{"response":2.0,"answer":2}'));
 */
export function parseRequest(
  kind: RequestKind,
  body: Uint8Array,
  charset?: string,
  checkParams?: CheckParams,
): ParsedRequest {
  if (kind === "healthcheck" || kind === "chat/health")
    return { command: kind, payload: [EMPTY_OBJECT], cases: [] };
  const text = parseBody(body, charset);
  if (kind === "chat") return { command: kind, cases: [], ...parseChatRequest(text) };
  if (kind === "evaluate") {
    const { response, answer, params, toRequestPath, callbackUrl, hasExtension } = parseEvaluateRequest(text);
    const request = buildRequest(response, answer, params, checkParams, toRequestPath);
    return { ...request, callbackUrl, ...(hasExtension && { hasLfExtension: true }) };
  }
  const { fields } = REQUEST_VALIDATORS[kind].readValidRequest(text);
  return buildRequest(
    fields.get("response") as JsonText,
    fields.get("answer"),
    fields.get("params"),
    checkParams,
  );
}

/**
 * Builds an `eval` request, or a `preview` request if there is no answer. `toRequestPath` converts a path
 * such as `params.atol` to the place where the caller put that value, for use in errors.
 */
function buildRequest(
  response: JsonText,
  answer: JsonText | undefined,
  params = EMPTY_OBJECT,
  checkParams?: CheckParams,
  toRequestPath = (path: string) => path,
): ParsedRequest {
  const completeParams = checkParams && createParamsCompleter(params, checkParams);
  // With no changes to apply, this validates the request's own params and adds their defaults.
  const completed = completeParams?.(new Map()) ?? { params: [params] };
  if ("errors" in completed) {
    const errors = Object.entries(completed.errors).map(([path, messages]) => [
      toRequestPath(path),
      messages,
    ]);
    throw invalidRequestError(Object.fromEntries(errors));
  }
  if (!answer) {
    const payload = json`{"response":${response},"params":${completed.params}}`;
    return { command: "preview", payload, cases: [] };
  }
  const buildPayload = (callAnswer: JsonText, callParams = completed.params) =>
    json`{"response":${response},"answer":${callAnswer},"params":${callParams}}`;
  return {
    command: "eval",
    payload: buildPayload(answer),
    cases: parseCases(findCases(params), params, buildPayload, completeParams),
  };
}

function parseBody(body: Uint8Array, charset: string | undefined): JsonText {
  try {
    return parseJson(body, MAX_REQUEST_DEPTH, charset);
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw cause;
    throw new ShimmyError(
      "INVALID_JSON",
      `the request body is not valid JSON: ${cause.message}`,
      {},
      { cause },
    );
  }
}
