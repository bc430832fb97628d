// The types of the functions that an author writes. Each of them may be async.
import type { ChatHealthResult, ChatRequest, ChatResult } from "../mued/schemas.ts";
import type {
  EvalRequest,
  EvalResult,
  HealthcheckResult,
  PreviewRequest,
  PreviewResult,
} from "../schemas.ts";

type MaybePromise<T> = T | Promise<T>;

/** The teacher's parameters for the function. If a request has none, this is an empty object. */
export type Params = Record<string, unknown>;

/**
 * Marks a student's response against the teacher's answer. Returning a boolean is short for returning
 * `{ is_correct }`. The type arguments state what the function expects, and nothing checks them at run time.
 *
 * @example
 * export const evaluationFunction: EvaluationFunction<number, number, { atol?: number }> = (response, answer, params) =>
 *   Math.abs(response - answer) <= (params.atol ?? 0);
 */
export type EvaluationFunction<
  TResponse = EvalRequest["response"],
  TAnswer = EvalRequest["answer"],
  TParams = Params,
> = (response: TResponse, answer: TAnswer, params: TParams) => MaybePromise<EvalResult | boolean>;

/**
 * Shows how a response is interpreted, without marking it.
 *
 * @example
 * export const previewFunction: PreviewFunction<string> = (response) => ({ preview: { latex: response } });
 */
export type PreviewFunction<TResponse = PreviewRequest["response"], TParams = Params> = (
  response: TResponse,
  params: TParams,
) => MaybePromise<PreviewResult>;

/** Runs the function's own tests. */
export type HealthcheckFunction = () => MaybePromise<HealthcheckResult>;

/** Returns the next message of a conversation. */
export type ChatFunction = (request: ChatRequest) => MaybePromise<ChatResult>;

/** Reports whether chat is available, and what it supports. */
export type ChatHealthFunction = () => MaybePromise<ChatHealthResult>;
