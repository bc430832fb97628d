// The types of an evaluation function and of its optional companions. Each function may be async.
import type { ChatHealthResult, ChatRequest, ChatResult } from "../mued/schemas.ts";
import type {
  EvalRequest,
  EvalResult,
  HealthcheckResult,
  PreviewRequest,
  PreviewResult,
} from "../schemas.ts";

type MaybePromise<T> = T | Promise<T>;

/** The teacher's parameters for the function. A request without `params` is treated as having `{}`. */
export type Params = Record<string, unknown>;

/**
 * Marks a student's response against the teacher's answer. Returning a boolean is short for returning
 * `{ is_correct }`. The type arguments state what the function expects, but are not checked at run time.
 *
 * @example
 * type Config = { tolerance?: number };
 * export const evaluationFunction: EvaluationFunction<number, number, Config> = (response, answer, params) =>
 *   Math.abs(response - answer) <= (params.tolerance ?? 0);
 */
export type EvaluationFunction<
  TResponse = EvalRequest["response"],
  TAnswer = EvalRequest["answer"],
  TParams = Params,
> = (response: TResponse, answer: TAnswer, params: TParams) => MaybePromise<EvalResult | boolean>;

/**
 * Shows a student how the evaluation function interprets their response. The response is not marked.
 *
 * @example
 * export const previewFunction: PreviewFunction<string> = (response) => ({ preview: { latex: response } });
 */
export type PreviewFunction<TResponse = PreviewRequest["response"], TParams = Params> = (
  response: TResponse,
  params: TParams,
) => MaybePromise<PreviewResult>;

/** Runs the evaluation function's own tests. */
export type HealthcheckFunction = () => MaybePromise<HealthcheckResult>;

/** Returns the next message of a conversation. */
export type ChatFunction = (request: ChatRequest) => MaybePromise<ChatResult>;

/** Reports whether the chat function is available, and which features it supports. */
export type ChatHealthFunction = () => MaybePromise<ChatHealthResult>;
