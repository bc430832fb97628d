import { findCases, type ParsedCase, parseCases } from "./cases/parse.ts";
import type { Method } from "./commands.ts";
import { ShimmyError } from "./errors.ts";
import { parseJson } from "./json/parse.ts";
import type { JsonChunks, JsonText } from "./json/text.ts";
import { json } from "./json/write.ts";
import { parseChatRequest, parseEvaluateRequest } from "./mued/requests.ts";
import { type CheckParams, createParamsCompleter } from "./params/check.ts";
import { EvalRequest, NullAnswerEvalRequest, PreviewRequest } from "./schemas.ts";
import { invalidRequestError, MessageValidator } from "./validator.ts";

/** How deeply the arrays and objects in a request body may be nested. */
export const MAX_REQUEST_DEPTH = 512;

/**
 * The format of a request body. A method's name, such as `eval`, means that the body is that method's
 * argument. `evaluate` means the body of the `/evaluate` route of µEd, an HTTP API for educational services.
 * An `evaluate` request becomes an `eval` or `preview` call.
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
  /** An evaluation's values as the client sent them, before the schema's defaults were added to `params`. */
  readonly given?: Readonly<Record<"response" | "answer" | "params", JsonText>>;
  /** The URL to which a µEd caller wants progress updates posted. The URL has not been validated. */
  readonly callbackUrl?: string;
  /**
   * Whether a µEd request has the Lambda Feedback platform's `vendorExtensions["x-lf"]`. If so, the HTTP
   * response must have that field too.
   */
  readonly hasLfExtension?: boolean;
}

export interface RequestOptions {
  /** Whether an evaluation may have no answer. The function is then called with the answer null. */
  readonly allowNullAnswer?: boolean;
  /** Whether to read an `eval` body that has `messages` and no `response` as a `chat` request. */
  readonly mayBeChat?: boolean;
}

export const REQUEST_VALIDATORS = {
  eval: new MessageValidator(EvalRequest),
  preview: new MessageValidator(PreviewRequest),
};
export const NULL_ANSWER_VALIDATOR = new MessageValidator(NullAnswerEvalRequest);
const EMPTY_OBJECT = json.from({});
const NULL = json.from(null);

/**
 * Decodes and validates a request body. Throws a `ShimmyError` if the body is invalid. Whitespace is removed
 * from `body` in place, and the returned request shares memory with `body`.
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
  { allowNullAnswer = false, mayBeChat = false }: RequestOptions = {},
): ParsedRequest {
  if (kind === "healthcheck" || kind === "chat/health")
    return { command: kind, payload: [EMPTY_OBJECT], cases: [] };
  const text = parseBody(body, charset);
  if (kind === "chat") return { command: kind, cases: [], ...parseChatRequest(text) };
  if (kind === "evaluate") {
    const { response, answer, params, toRequestPath, callbackUrl, hasExtension } = parseEvaluateRequest(
      text,
      allowNullAnswer,
    );
    const request = buildRequest(response, answer, params, checkParams, toRequestPath);
    return { ...request, callbackUrl, ...(hasExtension && { hasLfExtension: true }) };
  }
  const validator = kind === "eval" && allowNullAnswer ? NULL_ANSWER_VALIDATOR : REQUEST_VALIDATORS[kind];
  const request = mayBeChat ? validator.readFields(text, "messages") : validator.readFields(text);
  const { fields } = request;
  if (mayBeChat && fields.has("messages") && !fields.has("response")) return parseDetectedChat(text);
  const errors = validator.validateText(request);
  if (errors) {
    // The option is no cure for a request with other mistakes, such as a misspelt "answer".
    const lacksOnlyAnswer = kind === "eval" && Object.keys(errors).every((field) => field === "answer");
    throw invalidRequestError(errors, lacksOnlyAnswer ? "allowNullAnswer" : undefined);
  }
  const answer = kind === "eval" ? (fields.get("answer") ?? NULL) : undefined;
  return buildRequest(fields.get("response") as JsonText, answer, fields.get("params"), checkParams);
}

function parseDetectedChat(text: JsonText): ParsedRequest {
  try {
    return { command: "chat", cases: [], ...parseChatRequest(text) };
  } catch (error) {
    if (!(error instanceof ShimmyError)) throw error;
    throw new ShimmyError(error.code, error.message, { ...error.details, isChat: true });
  }
}

/**
 * Builds an `eval` request, or a `preview` request if there is no answer. `toRequestPath` converts a path
 * such as `params.atol` to that value's path in the request body. Errors report the converted path.
 */
function buildRequest(
  response: JsonText,
  answer: JsonText | undefined,
  params = EMPTY_OBJECT,
  checkParams?: CheckParams,
  toRequestPath = (path: string) => path,
): ParsedRequest {
  const completeParams = checkParams && createParamsCompleter(params, checkParams);
  // `completeParams` takes the params that a case overrides. Given an empty map, it validates the request's
  // own params and adds their defaults.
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
    given: { response, answer, params },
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
